// All arcs that start on one edge, searched by branch and bound down to critical points.
#pragma once

#include "arc/scene.h"

namespace wayup {

/// What a search is after.
class Goal {
 public:
  virtual ~Goal() = default;
  /// Whether an arc touching all of `regions` would be news. It must be false for every subset
  /// of a set for which it is false.
  virtual bool wants(std::span<const int> regions) = 0;
  /// Is told of the work that the search does, counted in tests of an arc against an edge.
  virtual void count_tests(double) {}
  /// Takes a wanted arc.
  virtual void record(std::span<const int> regions, const TangentFrame& from) = 0;
};

/// Once every edge has been searched, `goal` wants no arc at all.
void search_edge(const ArcScene& scene, int edge, Goal& goal);

}  // namespace wayup
