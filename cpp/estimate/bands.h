// This file measures what a slicer would fill, in a few level bands, without slicing.
//
// Walls come from one section in each band, and from how thick the part is at points along it. The
// solid skin comes from points of the tops and the bottoms. The rest of the volume is infill.
#pragma once

#include "estimate/profile.h"

namespace wayup {

/// Its values are sums over all the layers of the band.
struct Band {
  double volume = 0;
  double outer_length = 0, outer_volume = 0, outer_seconds = 0;
  double inner_volume = 0, inner_seconds = 0;
  double loops = 0, islands = 0;
  double core_outline = 0;  ///< This is the length of the walls that have infill behind them.
  double skin_volume = 0;
  double skin_margin = 0;   ///< This is about the volume of infill that is just beside the skin.
  double sloping_skin = 0;  ///< This is the volume of the skin that lies in narrow strips.
  double top_area = 0, hanging_area = 0;  ///< These are the skin's areas that face up, and down.
  double span = 0;                        ///< This is the diagonal of the section's box.
};

/// There are no more bands than the part has layers.
int band_count(const Standing& part, const Profile& profile, int most);

/// `points` are sampled on the walls, and as many on the skin.
std::vector<Band> measure_bands(const Standing& part, const Connectivity& connectivity,
                                const Profile& profile, int count, int points);

}  // namespace wayup
