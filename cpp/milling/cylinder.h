// This file fits cylinders to points by least squares.
//
// CGAL's shape detection needs Eigen, and fits to facet centres and normals. The corners of a CAD
// mesh lie on the true surface, so a fit to them can be held to rounding.
#pragma once

#include <optional>
#include <span>

#include "core/vec.h"

namespace wayup {

struct Cylinder {
  Vec3 point, axis;
  double radius;

  /// Returns the vector from the axis to `p`.
  Vec3 radial(const Vec3& p) const { return p - point - axis * dot(p - point, axis); }
  double distance(const Vec3& p) const { return std::abs(norm(radial(p)) - radius); }
};

/// Returns the best cylinder with this unit axis.
std::optional<Cylinder> fit_about(std::span<const Vec3> points, const Vec3& axis);

/// Returns the best cylinder near `guess`, by Gauss and Newton's method.
std::optional<Cylinder> refine(std::span<const Vec3> points, Cylinder guess);

}  // namespace wayup
