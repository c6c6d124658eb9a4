// This file finds what is next to what on a solid's surface, with the cracks that have no width
// closed.
#pragma once

#include <vector>

#include "mesh/solid.h"

namespace wayup {

/// Exporters leave T-junctions, and repair drops the needles that fill them. So an open edge that
/// runs along another, to the solid's rounding, is taken as joined to it.
struct Connectivity {
  static constexpr int kNone = -1;

  explicit Connectivity(const Solid& solid);

  std::vector<int> across;  ///< This has the facet beyond each half-edge, or kNone.
  /// These pairs of vertices are the edges, and the ties over cracks.
  std::vector<std::array<int, 2>> links;
  std::vector<int> hole_vertices;  ///< These vertices are on the rims of real holes.
  std::vector<int> ridges;  ///< This has one half-edge of each convex edge that bends sharply.
};

}  // namespace wayup
