// Contact on walls, which have no area in projection.
#pragma once

#include <vector>

#include "support/posed_solid.h"

namespace wayup {

/// The tree's boxes around the facets that face down, and around those of them that have supports.
struct Ceilings {
  explicit Ceilings(const PosedSolid& pose);

  std::vector<Box> all, supported;
};

/// The area of `wall` whose upward rays, started just outside it, first meet a supported overhang.
///
/// A ceiling counts if it reaches more than the solid's `rounding` past the wall. It is then
/// measured in the wall's own plane, so the offset costs no accuracy.
double wall_contact(const PosedSolid& pose, const Ceilings& boxes, int wall);

}  // namespace wayup
