// Cheap figures for many directions at once, to choose which deserve an exact look.
#pragma once

#include <vector>

#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

/// The front area, the volume and the landing area are estimated from rays; the rest is measured.
struct Survey {
  double height, bed_area;
  double overhang_area, front_area, volume;
  double landing_area;  ///< The section of the columns that reach the bed.
  double square_area;   ///< Walls and level tops, which print without steps.
  double
      level_area;  ///< What is within 10 degrees of level, and a falling fraction of it up to 20.
};

/// Shoots about `rays` rays down from the overhangs of each unit direction. With 0 rays the
/// estimated figures are 0.
std::vector<Survey> survey(const Solid& solid, std::span<const Vec3> ups, const SupportRule& rule,
                           int rays);

}  // namespace wayup
