// This file finds places where a layer starts with nothing under it, nor within kLayer.
#pragma once

#include "printability/basins.h"

namespace wayup {

struct Islands {
  std::vector<int> tips;     ///< This has the lowest vertex of each island, with the lowest first.
  std::vector<char> hangs;   ///< This says, for each basin, whether it starts as an island.
  std::vector<char> floats;  ///< This says, for each basin, whether its whole body is off the bed.
};

/// A tip must hang by more than kFinestLayer. A gap of kLayer is crossed only by a body that is
/// held somewhere else: a body's own lowest point must be on the bed, or touch another body.
Islands find_islands(const Basins& basins);

}  // namespace wayup
