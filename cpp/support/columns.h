// This file finds the columns of support under overhanging facets, and where they land.
#pragma once

#include <vector>

#include "support/posed_solid.h"

namespace wayup {

struct Columns {
  struct Footprint {
    int facet;
    double projected_area;
  };
  double volume = 0;
  std::vector<Footprint> footprints;
};

/// Cuts each of `overhangs` into convex pieces that stand on one facet each, or on the bed.
/// `floors` holds the facets that face up.
Columns drop_columns(const PosedSolid& pose, const WideBvh& floors, std::span<const int> overhangs);

}  // namespace wayup
