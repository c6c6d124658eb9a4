// This file has exact signs of determinants of doubles, behind floating-point filters.
#pragma once

#include <array>

#include "core/vec.h"

namespace wayup {

/// A 3x3 determinant of differences, evaluated in doubles, errs by at most this times its
/// permanent: eight roundings of 2^-53 lie on the longest path, and 1e-15 is nine.
inline constexpr double kDeterminantError = 1e-15;

/// This covers underflow in a filter whose factors are at most kFilterRange.
inline constexpr double kUnderflowError = 1e-200;
inline constexpr double kFilterRange = 1e90;

/// Returns the cross product with every term taken positive.
inline Vec3 cross_permanent(const Vec3& u, const Vec3& v) {
  const Vec3 a = abs(u), b = abs(v);
  return {a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x};
}

/// Returns the sign of det(a1 - a0, b1 - b0, c1 - c0), without a filter.
int exact_triple_sign(const Vec3& a0, const Vec3& a1, const Vec3& b0, const Vec3& b1,
                      const Vec3& c0, const Vec3& c1);

/// These are the ends of chords a, b and c, which stand for the distance |det(a, b, c)| / |cross(a,
/// b)|.
using Distance = std::array<Vec3, 6>;

/// Says whether the first is the greater, without a filter.
bool is_further(const Distance& first, const Distance& second);

/// Returns the sign of dot(normal, p) + offset, without a filter.
int exact_plane_sign(const Vec3& normal, double offset, const Vec3& p);

/// Returns +1 if d is on the side from which a, b, c turn counter-clockwise, -1 if it is opposite,
/// and 0 if it is coplanar. It is exact for all finite input.
inline int orientation(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  const Vec3 u = b - a, v = c - a, w = d - a;
  const double determinant = dot(cross(u, v), w);
  const double error = kDeterminantError * dot(cross_permanent(u, v), abs(w)) + kUnderflowError;
  if (std::abs(determinant) > error && max_norm(w) < kFilterRange) return determinant > 0 ? 1 : -1;
  return exact_triple_sign(a, b, a, c, a, d);
}

/// Returns the exact orientation of a, b, c seen from the positive end of a coordinate axis.
inline int orientation_along(int axis, const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 u = b - a, v = c - a;
  const double determinant = cross(u, v)[axis];
  if (std::abs(determinant) > kDeterminantError * cross_permanent(u, v)[axis] + kUnderflowError) {
    return determinant > 0 ? 1 : -1;
  }
  Vec3 origin{0, 0, 0}, tip{0, 0, 0};
  tip[axis] = 1;
  return exact_triple_sign(a, b, a, c, origin, tip);
}

/// Says, exactly, whether the points lie on one line.
inline bool collinear(const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 margin = abs(cross(b - a, c - a)) - cross_permanent(b - a, c - a) * kDeterminantError;
  if (std::max({margin.x, margin.y, margin.z}) > kUnderflowError) return false;
  return !orientation_along(0, a, b, c) && !orientation_along(1, a, b, c) &&
         !orientation_along(2, a, b, c);
}

}  // namespace wayup
