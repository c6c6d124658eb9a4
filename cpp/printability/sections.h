// This file measures the areas of a solid's level cross-sections.
//
// Seen from above, a section is what faces down below its level, less what faces up below it. Each
// facet adds a piecewise quadratic to that, so running sums give any number of levels in one pass.
#pragma once

#include <vector>

#include "mesh/solid.h"

namespace wayup {

/// Returns the areas in the middle of `count` even layers, from the bottom to the top along a unit
/// `up`.
std::vector<double> section_areas(const Solid& solid, const Vec3& up, int count);

/// Returns the greatest area, to 1%. A sheet thinner than 1/65,536 of the height may be missed.
double peak_section(const Solid& solid, const Vec3& up);

}  // namespace wayup
