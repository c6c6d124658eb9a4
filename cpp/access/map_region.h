// This file turns tiles into exact regions.
#pragma once

#include "access/visibility.h"
#include "sphere/region.h"

namespace wayup {

/// Returns the union of the tiles, each grown by 2e-9 or so so that no crack is left between them.
Region map_region(std::span<const Tile> tiles);

/// Returns at most one tile per cube face, of at most `sides` sides, that together hold all of
/// `tiles`.
std::vector<Tile> enclose(std::span<const Tile> tiles, std::size_t sides);

}  // namespace wayup
