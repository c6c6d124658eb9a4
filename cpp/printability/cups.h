// The water that a posed solid would hold. Printed in resin, each pool is a suction cup.
#pragma once

#include "printability/basins.h"

namespace wayup {

struct Cup {
  double volume;
  double level;  ///< At which it spills; infinite for a sealed void.
  Vec3 drain;    ///< A point of the surface where a hole would empty it, in the pose.
};

struct Cups {
  std::vector<Cup> cups;
  std::vector<int> of_facet;  ///< The cup that wets each facet, or -1. Empty if there is no cup.
};

/// Exact for a closed solid, but for rounding. Water runs out through the holes of an open one.
///
/// A pit is dry from the level at which its basin is joined to the outside, by passes and by the
/// air under tips. The volume below that level is a sum over facets, by the divergence theorem.
Cups find_cups(const Basins& basins, const Connectivity& connectivity);

}  // namespace wayup
