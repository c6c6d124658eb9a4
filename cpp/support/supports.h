// This file measures the supports that a solid needs in one direction (Ilinkin, Janardan, Smid,
// Johnson, Castillo and Schwerdt, "Heuristics for Estimating Contact Area of Supports in Layered
// Manufacturing").
#pragma once

#include <vector>

#include "support/posed_solid.h"

namespace wayup {

struct Supports {
  double overhang_area = 0, front_area = 0, wall_area = 0, bed_area = 0, volume = 0, height = 0;
  std::vector<double> facet_contact;  ///< This has the area of each facet that supports touch.
  double margin_area = 0, margin_volume = 0;  ///< A stricter overhang limit would add these.
};

/// Fills in the overhang and bed areas and the height, which need no shadows.
Supports measure_overhangs(const PosedSolid& pose);

/// Fills in the front and wall areas from `facet_contact`, and clears the walls' entries there
/// unless the rule counts them.
void total_contact(const PosedSolid& pose, Supports& supports);

/// Measures by clipping polygons. The stricter limit is `margin_sine`.
Supports exact_supports(const PosedSolid& pose, double margin_sine = 1);

/// Measures by the paper's adaptive ray shooting, for `rounds` rounds of subdivision or, if that is
/// 0, until the estimate changes by under 1%.
Supports sampled_supports(const PosedSolid& pose, int rounds);

}  // namespace wayup
