// This file gives an upper bound on the area of a solid's shadow, over a whole cell of directions.
#pragma once

#include "mesh/solid.h"

namespace wayup {

/// The bound holds for every direction within `angle` (under 45 degrees) of the unit vector `up`.
///
/// Tilting the direction moves the shadow of a point at height z, on the plane z = 0, by at most
/// |z| tan(angle). Each facet is grown by that much, and every pixel that it touches is counted.
double silhouette_bound(const Solid& solid, const Vec3& up, double angle);

}  // namespace wayup
