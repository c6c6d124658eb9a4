// This file measures contact on walls, which have no area in projection.
#pragma once

#include "support/posed_solid.h"

namespace wayup {

/// These are the facets that face down: those that have supports, and the rest.
struct Ceilings {
  explicit Ceilings(const PosedSolid& pose);

  WideBvh supported, bare;
};

/// Returns the area of `wall` whose upward rays, started just outside it, first meet a supported
/// overhang.
///
/// A ceiling counts if it reaches more than the solid's `rounding` past the wall. It is then
/// measured in the wall's own plane, so the offset costs no accuracy.
double wall_contact(const PosedSolid& pose, const Ceilings& above, int wall);

}  // namespace wayup
