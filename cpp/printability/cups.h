// This file finds the water that a posed solid would hold. Printed in resin, each pool is a suction
// cup.
#pragma once

#include "printability/basins.h"

namespace wayup {

struct Cup {
  double volume;
  double level;  ///< It spills at this level, which is infinite for a sealed void.
  Vec3 drain;    ///< A hole at this point of the surface, in the pose, would empty it.
};

struct Cups {
  std::vector<Cup> cups;
  /// This has the cup that wets each facet, or -1. It is empty if there is no cup.
  std::vector<int> of_facet;
};

/// It is exact for a watertight solid, but for rounding. Water runs out through the holes of an
/// open one.
///
/// A pit is dry from the level at which its basin is joined to the outside, by passes and by the
/// air under tips. The volume below that level is a sum over facets, by the divergence theorem.
Cups find_cups(const Basins& basins, const Connectivity& connectivity);

}  // namespace wayup
