// Cheap figures for many directions at once, to choose which deserve an exact look.
#pragma once

#include <vector>

#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

/// The front area and the volume are estimated from rays; the rest is measured.
struct Survey {
  double height, bed_area;
  double stance;  ///< The least width of the convex hull of what rests on the bed.
  double overhang_area, front_area, volume;
};

/// Shoots about `rays` rays down from the overhangs of each unit direction. With 0 rays the
/// estimated figures are 0, and otherwise the stance is.
std::vector<Survey> survey(const Solid& solid, std::span<const Vec3> ups, const SupportRule& rule,
                           int rays);

}  // namespace wayup
