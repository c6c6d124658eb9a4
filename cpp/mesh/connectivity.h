// What is next to what on a solid's surface, with the cracks that have no width closed.
#pragma once

#include <vector>

#include "mesh/solid.h"

namespace wayup {

/// Exporters leave T-junctions, and repair drops the needles that fill them. So an open edge that
/// runs along another, to the solid's rounding, is taken as joined to it.
struct Connectivity {
  static constexpr int kNone = -1;

  explicit Connectivity(const Solid& solid);

  std::vector<int> across;                ///< The facet beyond each half-edge, or kNone.
  std::vector<std::array<int, 2>> links;  ///< Pairs of vertices: the edges, and ties over cracks.
  std::vector<int> hole_vertices;         ///< Those on the rims of real holes.
  std::vector<int> ridges;                ///< A half-edge of each convex edge that bends sharply.
};

}  // namespace wayup
