// This file measures a filament slicer's supports, in a few level bands.
//
// Slicers build supports on a grid, so a thin overhang gets a whole row of cells under it.
#pragma once

#include "estimate/profile.h"

namespace wayup {

struct ScaffoldBand {
  double volume = 0;        ///< This is that of the columns straight under the overhangs.
  double grid_volume = 0;   ///< This is that of the grid's cells which those columns pass through.
  double outline_area = 0;  ///< This is the area of the sides of those cells, taken together.
  double contact_area = 0;  ///< This is the area of the cells that end against the part.
};

struct Scaffold {
  std::vector<ScaffoldBand> bands;
  double bed_area = 0, bed_outline = 0;  ///< These are of the cells that stand on the bed.
};

/// There may be up to 64 bands. About `points` rays are cast.
Scaffold measure_scaffold(const Standing& part, double overhang_sine, double pitch,
                          bool is_on_bed_only, int count, int points);

}  // namespace wayup
