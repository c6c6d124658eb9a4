// This file has three-dimensional vectors over any ring, and the floating-point operations on them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

namespace wayup {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// This is added to a divisor or to an error bound so that it is never zero. It changes no real
/// value.
inline constexpr double kTiny = 1e-300;

template <class T>
struct Vec {
  T x, y, z;

  const T& operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  T& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }

  friend Vec operator+(const Vec& a, const Vec& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Vec operator-(const Vec& a, const Vec& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend Vec operator-(const Vec& a) { return {-a.x, -a.y, -a.z}; }
  friend Vec operator*(const Vec& a, const T& s) { return {a.x * s, a.y * s, a.z * s}; }
  friend Vec operator/(const Vec& a, const T& s) { return {a.x / s, a.y / s, a.z / s}; }
  friend bool operator==(const Vec& a, const Vec& b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
  }
  /// The order is lexicographic.
  friend bool operator<(const Vec& a, const Vec& b) {
    return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
  }
};

template <class T>
inline T dot(const Vec<T>& a, const Vec<T>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

template <class T>
inline Vec<T> cross(const Vec<T>& a, const Vec<T>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

template <class T>
inline bool is_zero(const Vec<T>& a) {
  return a.x == 0 && a.y == 0 && a.z == 0;
}

using Vec3 = Vec<double>;

inline double norm(const Vec3& a) { return std::sqrt(dot(a, a)); }
inline Vec3 unit(const Vec3& a) { return a / norm(a); }
/// Says whether the length is 1, with far more slack than normalising can err by.
inline bool is_unit(const Vec3& a) {
  constexpr double kSlack = 1e-9;
  return std::abs(dot(a, a) - 1) < kSlack;
}
inline Vec3 abs(const Vec3& a) { return {std::abs(a.x), std::abs(a.y), std::abs(a.z)}; }
inline double max_norm(const Vec3& a) {
  return std::max({std::abs(a.x), std::abs(a.y), std::abs(a.z)});
}
inline Vec3 lower(const Vec3& a, const Vec3& b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
}
inline Vec3 upper(const Vec3& a, const Vec3& b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}

/// Returns a unit vector normal to `a`, which is a coordinate axis if `a` is one.
inline Vec3 perpendicular(const Vec3& a) {
  return unit(std::abs(a.x) > std::abs(a.z) ? Vec3{-a.y, a.x, 0} : Vec3{0, -a.z, a.y});
}

/// Returns the point seen from +z.
inline Vec3 flattened(const Vec3& p) { return {p.x, p.y, 0}; }

inline Vec3 nearest_on_segment(const Vec3& a, const Vec3& b, const Vec3& p) {
  const Vec3 run = b - a;
  return a + run * std::clamp(dot(p - a, run) / (dot(run, run) + kTiny), 0.0, 1.0);
}

/// A frame has right-handed orthonormal axes.
struct Frame {
  Vec3 x, y, z;

  static Frame around(const Vec3& unit_z) {
    const Vec3 x = perpendicular(unit_z);
    return {x, cross(unit_z, x), unit_z};
  }
  Vec3 local(const Vec3& p) const { return {dot(p, x), dot(p, y), dot(p, z)}; }
  Vec3 world(const Vec3& p) const { return x * p.x + y * p.y + z * p.z; }
};

/// This is an axis-aligned box, empty until something is added.
struct Box {
  Vec3 low{kInfinity, kInfinity, kInfinity};
  Vec3 high{-kInfinity, -kInfinity, -kInfinity};

  void add(const Vec3& p) { low = lower(low, p), high = upper(high, p); }
  void add(const Box& b) { low = lower(low, b.low), high = upper(high, b.high); }
  Box grown(double margin) const {
    return {low - Vec3{margin, margin, margin}, high + Vec3{margin, margin, margin}};
  }
  bool empty() const { return low.x > high.x; }
  Vec3 size() const { return high - low; }
  double half_surface() const {
    const Vec3 s = size();
    return empty() ? 0 : s.x * s.y + s.y * s.z + s.z * s.x;
  }
  Vec3 centre() const { return (low + high) * 0.5; }
  bool overlaps(const Box& b) const {
    return low.x <= b.high.x && b.low.x <= high.x && low.y <= b.high.y && b.low.y <= high.y &&
           low.z <= b.high.z && b.low.z <= high.z;
  }
  /// Returns the greatest value of dot(direction, p) in the box.
  double reach(const Vec3& direction) const {
    return std::max(direction.x * low.x, direction.x * high.x) +
           std::max(direction.y * low.y, direction.y * high.y) +
           std::max(direction.z * low.z, direction.z * high.z);
  }
};

}  // namespace wayup
