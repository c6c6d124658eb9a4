// This file finds edges that are drawn in the air though no facet beside them overhangs, as in a
// level V.
#pragma once

#include <vector>

#include "mesh/connectivity.h"
#include "support/posed_solid.h"

namespace wayup {

struct HangingEdge {
  int from, to;  ///< These are vertices.
};

/// In filament, an edge hangs if it builds out this many times as fast as a facet may. Where two
/// chamfers at the limit meet at 60 degrees or more, their mitre is slower than that, and it
/// prints.
inline constexpr double kHangingPace = 2;

/// Returns the ridges that are off the bed, that the surface rises from on both sides, and that
/// build out more than `pace` times as fast as a facet may.
std::vector<HangingEdge> find_hanging_edges(const PosedSolid& pose,
                                            const Connectivity& connectivity,
                                            double pace = kHangingPace);

/// These are the rows of columns that a resin printer puts under such edges, as lengths of a full
/// row. A level edge needs all of one, and a steeper edge ever less.
struct Rows {
  double length = 0;
  double moment = 0;  ///< This is the integral of their level along them.
};
Rows rows_of_columns(const PosedSolid& pose, const Connectivity& connectivity);

}  // namespace wayup
