#include "milling/tool.h"

namespace wayup {
namespace {

// A place along an edge is found to this many millimetres.
constexpr double kPlaceError = kToolTolerance / 10;

/// This is a golden-section search, which finds the least of a convex function.
Vec3 deepest_on_edge(const Tool& tool, Vec3 a, Vec3 b) {
  if (tool.corner_radius == tool.radius) return nearest_on_segment(a, b, {0, 0, tool.radius});
  constexpr double kLonger = std::numbers::phi - 1;
  Vec3 near = b + (a - b) * kLonger, far = a + (b - a) * kLonger;
  double near_gap = tool.gap(near), far_gap = tool.gap(far);
  for (double left = norm(b - a); left > kPlaceError; left *= kLonger) {
    if (near_gap < far_gap) {
      b = far, far = near, far_gap = near_gap;
      near = b + (a - b) * kLonger, near_gap = tool.gap(near);
    } else {
      a = near, near = far, near_gap = far_gap;
      far = a + (b - a) * kLonger, far_gap = tool.gap(far);
    }
  }
  return near;
}

Vec3 away_from_axis(const Vec3& q) { return flattened(q) / (norm(flattened(q)) + kTiny); }

}  // namespace

Tool Tool::endless() const {
  Tool tool = *this;
  tool.length = tool.flute = kInfinity;
  return tool;
}

Tool Tool::flat_ended() const {
  Tool tool = *this;
  tool.corner_radius = tool.rise = 0;
  return tool;
}

bool Tool::is_bulkier_than(const Tool& other) const {
  return kind == Kind::kMill && other.kind == kind && corner_radius >= other.corner_radius &&
         radius - corner_radius >= other.radius - other.corner_radius;
}

double Tool::gap(const Vec3& q) const {
  const double out = std::sqrt(q.x * q.x + q.y * q.y);
  if (rise > 0) return std::max((out * rise - q.z) / std::sqrt(1 + rise * rise), out - radius);
  // A bull-nose is all that lies within its corner radius of a thinner, flat-ended cutter.
  const double beside = std::max(out - (radius - corner_radius), 0.0);
  const double below = std::max(corner_radius - q.z, 0.0);
  return std::sqrt(beside * beside + below * below) - corner_radius;
}

Vec3 Tool::outward(const Vec3& q) const {
  if (rise > 0) return unit(away_from_axis(q) * rise - Vec3{0, 0, 1});
  const double beside = std::max(norm(flattened(q)) - (radius - corner_radius), 0.0);
  const double below = std::max(corner_radius - q.z, kPlaceError);
  return unit(away_from_axis(q) * beside - Vec3{0, 0, below});
}

Vec3 Tool::touching(const Vec3& normal) const {
  if (rise > 0) return {0, 0, 0};
  const Vec3 core = away_from_axis(-normal) * (radius - corner_radius) + Vec3{0, 0, corner_radius};
  return core - normal * corner_radius;
}

Vec3 Tool::deepest(const Triangle& t) const {
  // It is under the point that touches the triangle's plane, or else on an edge.
  const Vec3 area = area_vector(t), normal = area / ((area.z < 0 ? -1 : 1) * norm(area) + kTiny);
  const Vec3 touch = touching(normal), foot = touch - normal * dot(touch - t[0], normal);
  Vec3 best = t[0];
  bool is_inside = !is_zero(area);
  for (int j = 0, i = 2; j < 3; i = j++) {
    is_inside &= dot(cross(t[j] - t[i], foot - t[i]), area) >= 0;
    if (const Vec3 q = deepest_on_edge(*this, t[i], t[j]); gap(q) < gap(best)) best = q;
  }
  return is_inside && gap(foot) < gap(best) ? foot : best;
}

}  // namespace wayup
