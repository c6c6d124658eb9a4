// The repairs that move no vertex, and a count of the defects that remain.
#pragma once

#include <vector>

#include "mesh/facet.h"

namespace wayup {

struct RepairReport {
  int empty_facets = 0, repeated_facets = 0, flipped_facets = 0, inverted_shells = 0;
  int open_edges = 0, non_manifold_edges = 0;
  bool bodies_nest = false;       ///< Whether one body lies within another.
  std::vector<int> facet_shells;  ///< The shell of each facet; empty if there is only one.
  std::vector<int> void_facets;   ///< Those that line a sealed void.
};

/// Mends the facets of a welded mesh in place. A facet to be dropped gets three equal corners.
///
/// CGAL's orient_polygon_soup duplicates vertices and cannot keep a real void in an open mesh.
RepairReport repair(std::span<const Vec3> vertices, std::span<Facet> facets);

}  // namespace wayup
