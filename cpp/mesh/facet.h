// This file has a triangle mesh as plain arrays.
#pragma once

#include <array>
#include <span>

#include "core/invariant.h"
#include "core/vec.h"

namespace wayup {

/// A facet is three vertex indices, counter-clockwise from outside.
using Facet = std::array<int, 3>;
using Triangle = std::array<Vec3, 3>;

inline Triangle corners(std::span<const Vec3> vertices, const Facet& facet) {
  return {vertices[facet[0]], vertices[facet[1]], vertices[facet[2]]};
}

inline void ensure_indices(std::span<const Facet> facets, std::size_t vertex_count) {
  unsigned greatest = 0;  // A negative index wraps round to a large one.
  for (const Facet& facet : facets) {
    for (const int v : facet) greatest = std::max(greatest, static_cast<unsigned>(v));
  }
  ensure(facets.empty() || greatest < vertex_count, "facets name vertices that exist");
}

/// Returns the outward normal times twice the area.
inline Vec3 area_vector(const Triangle& t) { return cross(t[1] - t[0], t[2] - t[0]); }

inline Vec3 centroid(const Triangle& t) { return (t[0] + t[1] + t[2]) / 3.0; }

/// Says whether the line from `origin` along `direction` passes through the closed triangle. Facets
/// that share an edge compute the same product for it, so no line slips between them.
inline bool pierces(const Vec3& origin, const Vec3& direction, const Triangle& t) {
  const Vec3 a = t[0] - origin, b = t[1] - origin, c = t[2] - origin;
  const double u = dot(cross(a, b), direction), v = dot(cross(b, c), direction);
  if (u * v < 0) return false;
  const double w = dot(cross(c, a), direction);
  return u * w >= 0 && v * w >= 0;
}

/// Returns the n-th point of the R2 low-discrepancy sequence, folded into a triangle.
inline Vec3 sample_point(const Triangle& t, std::int64_t n) {
  constexpr double kStepU = 0.7548776662466927, kStepV = 0.5698402909980532;
  double u = 0.5 + n * kStepU, v = 0.5 + n * kStepV;
  u -= std::floor(u), v -= std::floor(v);
  if (u + v > 1) u = 1 - u, v = 1 - v;
  return t[0] + (t[1] - t[0]) * u + (t[2] - t[0]) * v;
}

inline Box bounds(const Triangle& t) {
  return {lower(t[0], lower(t[1], t[2])), upper(t[0], upper(t[1], t[2]))};
}

}  // namespace wayup
