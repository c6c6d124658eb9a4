// Places where a layer starts with nothing under it, nor within kLayer.
#pragma once

#include "printability/basins.h"

namespace wayup {

/// The lowest vertex of each, lowest first. A tip must hang by more than kFinestLayer.
std::vector<int> find_islands(const Basins& basins);

}  // namespace wayup
