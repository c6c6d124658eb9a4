// This file cuts convex polygons by linear functions, for the projections under supports and tool
// access.
//
// A vertex is a Vec3 and cuts interpolate all three coordinates, so a polygon projected along z
// keeps its heights. Cuts are in doubles. They keep no topology, so a rounding error misplaces a
// sliver of its own size and nothing else; CGAL's exact Boolean operations cost a thousand times
// more.
#pragma once

#include <boost/container/small_vector.hpp>
#include <span>

#include "core/vec.h"

namespace wayup {

using Polygon = boost::container::small_vector<Vec3, 10>;

/// This is a linear function, which stands for the half-space where it is not negative.
struct HalfSpace {
  Vec3 normal;
  double offset;

  static HalfSpace through(const Vec3& point, const Vec3& normal) {
    return {normal, -dot(normal, point)};
  }
  /// Returns the half-space to the left of a -> b, seen from +z.
  static HalfSpace left_of(const Vec3& a, const Vec3& b) {
    return through(a, {a.y - b.y, b.x - a.x, 0});
  }
  double operator()(const Vec3& p) const { return dot(normal, p) + offset; }
  HalfSpace operator-() const { return {-normal, -offset}; }
  bool misses(const Box& box) const { return box.reach(normal) + offset < 0; }
};

/// Keeps the part of `polygon` where `side` is positive. Two vertices are cut as a segment.
/// Returns whether anything is left. What is cut away goes to the empty `rest`, if given.
template <class Side>
bool clip(Polygon& polygon, const Side& side, Polygon* rest = nullptr) {
  const std::size_t count = polygon.size();
  boost::container::small_vector<double, 16> value(count, boost::container::default_init);
  bool inside = false, outside = false;
  for (std::size_t i = 0; i < count; ++i) {
    value[i] = side(polygon[i]);
    inside |= value[i] > 0, outside |= value[i] < 0;
  }
  if (!inside && rest) *rest = polygon;
  if (!inside) return polygon.clear(), false;
  if (!outside) return true;
  const auto crossing = [&](std::size_t i, std::size_t j) {
    return polygon[i] + (polygon[j] - polygon[i]) * (value[i] / (value[i] - value[j]));
  };
  if (count == 2) {
    Vec3& end = polygon[value[0] < 0 ? 0 : 1];
    if (rest) *rest = {end, crossing(0, 1)};
    return end = crossing(0, 1), true;
  }

  // Both halves are written without a branch: a vertex is always stored, and counted if it belongs.
  boost::container::small_vector<Vec3, 32> half(2 * count + 1, boost::container::default_init);
  const auto keep = [&](double sign, Polygon& into) {
    std::size_t size = 0;
    for (std::size_t j = 0, i = count - 1; j < count; i = j++) {
      half[size] = crossing(i, j);
      size += (std::min(value[i], value[j]) < 0) & (std::max(value[i], value[j]) > 0);
      half[size] = polygon[j];
      size += sign * value[j] >= 0;
    }
    into.resize(size, boost::container::default_init);
    std::copy_n(half.data(), size, into.data());
  };
  if (rest) keep(-1, *rest);
  keep(1, polygon);
  return true;
}

/// Keeps the part of `polygon` inside every half-space.
inline bool clip_all(Polygon& polygon, std::span<const HalfSpace> sides) {
  return std::all_of(sides.begin(), sides.end(), [&](auto& side) { return clip(polygon, side); });
}

/// Clips as clip_all does, and passes what is cut away to `outside` in convex pieces.
template <class Outside>
bool carve(Polygon& polygon, std::span<const HalfSpace> sides, Outside&& outside) {
  for (const HalfSpace& side : sides) {
    Polygon rest;
    const bool is_left = clip(polygon, side, &rest);
    if (!rest.empty()) outside(std::move(rest));
    if (!is_left) return false;
  }
  return true;
}

/// Returns the signed area seen from +z.
inline double projected_area(const Polygon& polygon) {
  double twice = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    twice += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]).z;
  }
  return twice / 2;
}

inline double surface_area(const Polygon& polygon) {
  Vec3 twice{0, 0, 0};
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    twice = twice + cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  }
  return norm(twice) / 2;
}

/// Returns the integral of a linear function over the projection of a counter-clockwise polygon.
template <class Linear>
double projected_integral(const Polygon& polygon, const Linear& f) {
  double sum = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    const Vec3 &a = polygon[0], &b = polygon[i - 1], &c = polygon[i];
    sum += cross(b - a, c - a).z * f((a + b + c) / 3.0);
  }
  return sum / 2;
}

/// Returns the mean of the vertices, which is a point inside.
inline Vec3 middle(const Polygon& polygon) {
  Vec3 sum{0, 0, 0};
  for (const Vec3& p : polygon) sum = sum + p;
  return sum / static_cast<double>(polygon.size());
}

inline Box bounds(const Polygon& polygon) {
  Box box;
  for (const Vec3& p : polygon) box.add(p);
  return box;
}

/// Returns the squared distance as seen from above. It is infinite for an empty box.
inline double squared_distance(const Box& box, const Vec3& p) {
  // Each is the offset to the nearest point. Clamping compiles without a branch.
  const double x = std::max(std::min(p.x, box.high.x), box.low.x) - p.x;
  const double y = std::max(std::min(p.y, box.high.y), box.low.y) - p.y;
  return x * x + y * y;
}

/// Returns the distance between two convex polygons seen from +z, of either sense. Either may be
/// seen edge-on.
inline double projected_distance(const Polygon& first, const Polygon& second) {
  double least = kInfinity;
  bool are_apart = false;
  for (const auto& [own, other] : {std::pair(&first, &second), std::pair(&second, &first)}) {
    for (std::size_t j = 0, i = own->size() - 1; j < own->size(); i = j++) {
      const Vec3 a = flattened((*own)[i]), b = flattened((*own)[j]);
      for (const Vec3& p : *other) {
        least = std::min(least, norm(nearest_on_segment(a, b, flattened(p)) - flattened(p)));
      }
      // If they are apart, it shows across or along one of their sides.
      for (const Vec3& axis : {b - a, Vec3{a.y - b.y, b.x - a.x, 0}}) {
        const auto is_before = [&](const Vec3& p, const Vec3& q) { return dot(p - q, axis) < 0; };
        const auto [own_low, own_high] = std::minmax_element(own->begin(), own->end(), is_before);
        const auto [low, high] = std::minmax_element(other->begin(), other->end(), is_before);
        are_apart |= is_before(*own_high, *low) || is_before(*high, *own_low);
      }
    }
  }
  return are_apart ? least : 0;
}

/// Returns the convex hull seen from +z, counter-clockwise, by Andrew's monotone chain.
template <class Points>
Points projected_hull(Points points) {
  std::sort(points.begin(), points.end());
  Points hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t floor = hull.size();
    for (const auto& p : points) {
      while (hull.size() >= floor + 2 &&
             cross(hull.back() - hull[hull.size() - 2], p - hull.back()).z <= 0) {
        hull.pop_back();
      }
      hull.push_back(p);
    }
    if (!hull.empty()) hull.pop_back();
    std::reverse(points.begin(), points.end());
  }
  return hull;
}

}  // namespace wayup
