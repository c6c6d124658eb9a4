// Contact on walls, which have no area in projection.
#pragma once

#include <vector>

#include "support/posed_solid.h"

namespace wayup {

/// The area of `wall` whose upward rays, started just outside it, first meet a supported overhang.
/// `ceiling_boxes` is the pose's projection of the facets that face down.
///
/// A ceiling counts if it reaches more than the solid's `rounding` past the wall. It is then
/// measured in the wall's own plane, so the offset costs no accuracy.
double wall_contact(const PosedSolid& pose, const std::vector<Box>& ceiling_boxes, int wall);

}  // namespace wayup
