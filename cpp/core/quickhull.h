// This file finds a triangulated convex hull, by Barber, Dobkin and Huhdanpaa's Quickhull with
// exact predicates.
//
// CGAL::convex_hull_3 copies the points into lists, cannot be interrupted and does not report
// input indices. This one works on indices, for doubles and rationals alike.
#pragma once

#include <array>
#include <vector>

#include "core/point_set.h"

namespace wayup {

/// Its corners run counter-clockwise from outside. across[k] shares the edge from corner k to
/// corner k + 1.
struct HullTriangle {
  std::array<int, 3> corners, across;
};

/// Returns one to four of the (non-empty) `indices` that span their affine hull.
std::vector<int> affine_basis(const PointSet& points, std::span<const int> indices);

/// `basis` is a tetrahedron among `indices`. Corners may lie inside a facet or an edge of the hull.
std::vector<HullTriangle> quickhull(const PointSet& points, std::span<const int> indices,
                                    std::vector<int> basis);

}  // namespace wayup
