// This file searches all the arcs that start on one edge, by branch and bound down to critical
// points.
#pragma once

#include "arc/scene.h"

namespace wayup {

/// A goal says what a search is after.
class Goal {
 public:
  virtual ~Goal() = default;
  /// Says whether an arc touching all of `regions` would be an improvement. It must be false for
  /// every subset of a set for which it is false.
  virtual bool wants(std::span<const int> regions) = 0;
  /// The search reports its work here, counted in tests of an arc against an edge.
  virtual void count_tests(double) {}
  /// Takes a wanted arc.
  virtual void record(std::span<const int> regions, const TangentFrame& from) = 0;
};

/// Once every edge has been searched, `goal` wants no arc at all.
void search_edge(const ArcScene& scene, int edge, Goal& goal);

}  // namespace wayup
