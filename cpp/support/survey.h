// Cheap figures for many directions at once, to choose which deserve an exact look.
#pragma once

#include <vector>

#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

/// The height and the two areas are exact. The rest is estimated from rays.
struct Sketch {
  double height, bed_area, overhang_area, front_area, volume;
};

/// Shoots about `rays` rays down from the overhangs of each unit direction; with 0, the estimated
/// figures are 0.
std::vector<Sketch> survey(const Solid& solid, std::span<const Vec3> ups, const SupportRule& rule,
                           int rays);

}  // namespace wayup
