// An outline is a region rounded to doubles, for the searches that work to a tolerance.
#pragma once

#include <vector>

#include "core/vec.h"

namespace wayup {

/// Things closer than this touch: in radians, or in the plane as a fraction of the input's extent.
inline constexpr double kTouch = 1e-9;

/// No ordinary input passes through this direction.
inline constexpr Vec3 kReference{0.3141592653589793, -0.5772156649015329, 0.7548776662466927};

/// Points are homogeneous: unit vectors on the sphere, and (x, y, 1) in the plane.
struct Outline {
  /// An edge is at most a quarter circle long, and may be a point.
  struct Edge {
    Vec3 source, target;
    Vec3 line;  ///< dot(line, p) is the distance to the left of the edge (its sine, on the sphere).
    bool bounds;  ///< This is false for a loose arc or point.
  };

  std::vector<Edge> edges;
  Vec3 reference;
  bool holds_reference;

  /// Says whether p is in an area, by the parity of crossings on the way from the reference point.
  /// Either answer may come back for a point on the boundary.
  bool surrounds(const Vec3& p) const {
    Vec3 pole = cross(reference, p);
    if (is_zero(pole)) pole = perpendicular(reference);
    const Vec3 after_reference = cross(pole, reference), before_p = cross(p, pole);
    bool inside = holds_reference;
    for (const Edge& edge : edges) {
      const double a = dot(pole, edge.source), b = dot(pole, edge.target);
      if (!edge.bounds || (a > 0) == (b > 0)) continue;
      const Vec3 crossing = edge.source * std::abs(b) + edge.target * std::abs(a);
      inside ^= dot(crossing, after_reference) > 0 && dot(crossing, before_p) > 0;
    }
    return inside;
  }
};

}  // namespace wayup
