// This is a quadtree on the sphere. Its cells are squares on the faces of a cube, seen from its
// centre.
#pragma once

#include <array>
#include <vector>

#include "core/vec.h"

namespace wayup {

/// Returns axes for one of the six faces, which is z = 1 in them. Great arcs are straight lines
/// there.
inline Frame cube_face(int face) {
  Frame frame{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}};
  const int axis = face / 2;
  const double sign = face % 2 ? -1 : 1;
  frame.z[axis] = frame.x[(axis + 1) % 3] = sign;
  frame.y[(axis + 2) % 3] = 1;
  return frame;
}

struct CubeCell {
  static constexpr double kRounding = 1e-14;  ///< This is many times the rounding of a unit vector.

  int face;
  double x = 0, y = 0, half = 1;

  Vec3 centre() const { return unit(cube_face(face).world({x, y, 1})); }
  /// Returns a bound on the chord from the centre to any direction in the cell. Projecting onto the
  /// sphere shrinks lengths by at least the distance of the cell's nearest point.
  double radius() const {
    const double near_x = std::max(0.0, std::abs(x) - half),
                 near_y = std::max(0.0, std::abs(y) - half);
    return half * std::sqrt(2 / (1 + near_x * near_x + near_y * near_y)) + kRounding;
  }
  /// Returns its corners as unit directions, in order around it.
  std::array<Vec3, 4> corners() const {
    const auto at = [&](double u, double v) {
      return unit(cube_face(face).world({x + u, y + v, 1}));
    };
    return {at(-half, -half), at(half, -half), at(half, half), at(-half, half)};
  }
  std::array<CubeCell, 4> children() const {
    const double h = half / 2;
    return {{{face, x - h, y - h, h},
             {face, x + h, y - h, h},
             {face, x - h, y + h, h},
             {face, x + h, y + h, h}}};
  }

  /// Returns the 6 * 4^depth cells that tile the sphere.
  static std::vector<CubeCell> tiling(int depth) {
    if (depth == 0) return {{0}, {1}, {2}, {3}, {4}, {5}};
    std::vector<CubeCell> cells;
    for (const CubeCell& parent : tiling(depth - 1)) {
      for (const CubeCell& child : parent.children()) cells.push_back(child);
    }
    return cells;
  }
};

}  // namespace wayup
