// The direction that lies in the least weight of caps: least overhang, or most parallel facets.
#pragma once

#include "support/caps.h"

namespace wayup {

/// The paper's method: walk every rim. O(n^2 log n) time.
Lightest lightest_by_walk(const Caps& caps);

/// The same minimum by branch and bound over cells of the sphere.
Lightest lightest_by_bound(const Caps& caps);

}  // namespace wayup
