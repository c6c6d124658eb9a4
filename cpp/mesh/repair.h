// This file makes the repairs that move no vertex, and counts the defects that remain.
#pragma once

#include <vector>

#include "mesh/facet.h"

namespace wayup {

struct RepairReport {
  int empty_facets = 0, repeated_facets = 0, flipped_facets = 0, inverted_shells = 0;
  int open_edges = 0, non_manifold_edges = 0;
  bool bodies_nest = false;  ///< This says whether one body lies within another.
  /// This has the shell of each facet. It is empty if there is only one.
  std::vector<int> facet_shells;
  std::vector<int> void_facets;  ///< These facets line a sealed void.
};

/// Repairs the facets of a welded mesh in place. A facet to be dropped gets three equal corners.
///
/// CGAL's orient_polygon_soup duplicates vertices and cannot keep a real void in an open mesh.
RepairReport repair(std::span<const Vec3> vertices, std::span<Facet> facets);

}  // namespace wayup
