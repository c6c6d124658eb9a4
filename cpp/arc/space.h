// This file treats the sphere and the plane as one geometry, with curvature 1 or 0.
//
// Points and lines are homogeneous vectors, so most formulas differ only in what stands for the
// sine and cosine of a length.
#pragma once

#include "core/vec.h"

namespace wayup {

struct Space {
  bool curved;

  double sine(double length) const { return curved ? std::sin(length) : length; }
  double cosine(double length) const { return curved ? std::cos(length) : 1; }
  double curvature() const { return curved ? 1 : 0; }
  /// Returns the length whose sine and cosine are in the ratio s : c.
  double length(double s, double c) const { return curved ? std::atan2(s, c) : s / c; }
  Vec3 normalised(const Vec3& p) const { return curved ? unit(p) : p / p.z; }
  /// Returns the line through `p` to which the unit tangent `v` is normal.
  Vec3 line_across(const Vec3& v, const Vec3& p) const {
    return curved ? v : Vec3{v.x, v.y, -v.x * p.x - v.y * p.y};
  }
};

inline constexpr Space kSphere{true}, kPlane{false};

/// This is a point, with unit tangents ahead and to the left.
struct TangentFrame {
  Vec3 point, ahead, left;

  TangentFrame advanced(Space space, double length) const {
    const double s = space.sine(length), c = space.cosine(length);
    return {point * c + ahead * s, ahead * c - point * (space.curvature() * s), left};
  }
  TangentFrame turned(double angle) const {
    const double s = std::sin(angle), c = std::cos(angle);
    return {point, ahead * c + left * s, left * c - ahead * s};
  }
};

/// This is a great arc of any length, or a line segment.
struct Arc {
  Arc(Space space, const TangentFrame& from, double length) : from(from), length(length) {
    const TangentFrame to = from.advanced(space, length);
    end = to.point;
    line = space.line_across(from.left, from.point);
    after_start = space.line_across(from.ahead, from.point);
    before_end = -space.line_across(to.ahead, to.point);
    is_major = space.curved && length > kPi;
    near_side = space.curved ? from.advanced(space, length / 2).point : Vec3{0, 0, 1};
  }

  /// Says whether the foot of the perpendicular from p lies on the arc.
  bool is_abreast(const Vec3& p) const {
    if (is_major) return dot(after_start, p) >= 0 || dot(before_end, p) >= 0;
    return dot(after_start, p) >= 0 && dot(before_end, p) >= 0 && dot(near_side, p) >= 0;
  }

  /// On the sphere this is a sine or a chord: never above the angle, and equal to it when small.
  double squared_distance(const Vec3& p) const {
    if (is_abreast(p)) return dot(line, p) * dot(line, p);
    return std::min(dot(p - from.point, p - from.point), dot(p - end, p - end));
  }

  /// Returns how far along the arc's line a point lies; on the sphere, from 0 to 2 pi.
  double position(Space space, const Vec3& p) const {
    const double along = space.length(dot(after_start, p), space.curved ? dot(from.point, p) : p.z);
    return space.curved && along < 0 ? along + 2 * kPi : along;
  }

  TangentFrame from;
  double length;
  Vec3 end, line, after_start, before_end, near_side;
  bool is_major;
};

/// This describes how an arc lies to an edge, which is an arc of at most a quarter circle.
struct Encounter {
  bool crosses;
  double squared_gap;  ///< This is the least from an end of either to the other.

  /// Gaps above `range` may be given as infinite.
  Encounter(const Arc& arc, const Arc& edge, double range)
      : crosses(false), squared_gap(kInfinity) {
    const Vec3 &p = edge.from.point, &q = edge.end;
    const double a = dot(arc.line, p), b = dot(arc.line, q);
    if (std::min(a, b) > range || std::max(a, b) < -range) return;
    crosses = (a > 0) != (b > 0) && arc.is_abreast(p * std::abs(b) + q * std::abs(a));
    squared_gap = std::min({arc.squared_distance(p), arc.squared_distance(q),
                            edge.squared_distance(arc.from.point), edge.squared_distance(arc.end)});
  }
  bool is_within(double range) const { return crosses || squared_gap <= range * range; }
};

}  // namespace wayup
