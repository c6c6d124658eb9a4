// This file finds the setups about given rotary axes, and which visibility maps each one meets.
#pragma once

#include "access/visibility.h"

namespace wayup {

struct SetupOption {
  int axis;
  Vec3 start;      ///< The arc turns this right-handedly about the axis.
  bool is_square;  ///< This says whether an end of the arc is one of the `feature_directions`.
  std::vector<bool> meets;
};

/// Returns, for each unit axis, arcs of `travel` radians such that every other arc about it meets a
/// subset of the maps that one of these meets. The arcs that start or end at one of the unit
/// `feature_directions` are returned too.
std::vector<SetupOption> setup_options(std::span<const std::vector<Tile>* const> maps,
                                       std::span<const Vec3> axes, double travel,
                                       std::span<const Vec3> feature_directions);

}  // namespace wayup
