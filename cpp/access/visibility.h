// This file finds the directions that see a set of facets.
//
// The directions in which one facet hides another form a convex cone, which is a convex polygon on
// each face of the cube. A map is what remains when these are cut away. Only the cones of obstacles
// that turn up are ever built.
#pragma once

#include <optional>
#include <vector>

#include "access/sight.h"

namespace wayup {

/// A tile is a convex polygon, or a segment, in the plane z = 1 of cube_face(face).
struct Tile {
  int face;
  Polygon polygon;
};

/// On a cube face the grazing angle shrinks towards the corners, by up to the square root of 3.
enum class Grazing {
  kAtMost,  ///< Every direction in the map sees the facets.
  kAtLeast  ///< Every direction that sees the facets is in the map.
};

std::vector<Tile> whole_sphere();
/// Returns the great arc that turns `start` about `axis` through `length` radians.
std::vector<Tile> arc_tiles(const Vec3& start, const Vec3& axis, double length);

/// Returns disjoint tiles. Those narrower than 1e-9 are dropped.
///
/// Once a facet has taken `effort` steps and some tile is known to see it, the tiles still in
/// doubt, which are the smallest, are dropped or kept so that the map errs on the same side as
/// `grazing`.
std::vector<Tile> visibility_map(const Sight& sight, std::span<const int> facets, Grazing grazing,
                                 double effort);

/// Returns a unit direction in `tiles` that sees all the facets, if their kAtMost map meets the
/// tiles.
std::optional<Vec3> find_direction(const Sight& sight, std::span<const int> facets,
                                   std::vector<Tile> tiles);

}  // namespace wayup
