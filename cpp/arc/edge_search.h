// All strokes that start on one edge, searched by branch and bound down to critical points.
#pragma once

#include "arc/scene.h"

namespace wayup {

/// What a search is after.
class Goal {
 public:
  virtual ~Goal() = default;
  /// Whether a stroke touching all of `regions` would be news. It must be false for every subset
  /// of a set for which it is false.
  virtual bool wants(std::span<const int> regions) = 0;
  /// Takes a wanted stroke.
  virtual void record(std::span<const int> regions, const Heading& from) = 0;
};

/// Once every edge has been searched, `goal` wants no stroke at all.
void search_edge(const Scene& scene, int edge, Goal& goal);

}  // namespace wayup
