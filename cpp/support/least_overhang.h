// This file finds the direction that lies in the least weight of caps: least overhang, or most
// parallel facets.
#pragma once

#include "support/caps.h"

namespace wayup {

/// This is the paper's method, which walks every rim in O(n^2 log n) time.
Lightest lightest_by_walk(const Caps& caps);

struct Bounded : Lightest {
  bool proven;  ///< This is false if the effort ran out, and a lighter direction may exist.
};

/// Finds the same minimum by branch and bound over cells of the sphere, in about `effort` dot
/// products at most. Overhang varies widely with direction, so few cells survive. The parallel
/// weight of a smooth surface is close to noise, which no bound prunes.
Bounded lightest_by_bound(const Caps& caps, double effort);

/// Returns a light direction, and a lower bound on all. That is its own weight if that is proven
/// within `effort`, and otherwise one 1% lower, which takes linear time.
std::pair<Lightest, double> bound_on_lightest(const Caps& caps, double effort);

}  // namespace wayup
