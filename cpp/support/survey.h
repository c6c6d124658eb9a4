// A survey makes cheap estimates for many directions at once, to choose which deserve an exact
// look.
#pragma once

#include <vector>

#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

/// The front area, the volume and the landing area are estimated from rays; the rest is measured.
struct Survey {
  double height, bed_area;
  double overhang_area, front_area, volume;
  double landing_area;  ///< This is the section of the columns that reach the bed.
  double square_area;  ///< This is the area of the walls and level tops, which print without steps.
  double
      /// This is the area within 10 degrees of level, plus a falling fraction of that up to 20.
      level_area;
};

/// Shoots about `rays` rays down from the overhangs of each unit direction. With 0 rays the
/// estimates are 0.
std::vector<Survey> survey(const Solid& solid, std::span<const Vec3> ups, const SupportRule& rule,
                           int rays);

}  // namespace wayup
