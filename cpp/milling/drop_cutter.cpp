#include "milling/drop_cutter.h"

namespace wayup {
namespace {

constexpr double kEdgeOn = 1e-12;  // A facet with less slope hides nothing.

/// Returns the point of a convex polygon of either sense that is nearest to `p`, as seen from
/// above.
Vec3 nearest_in(std::span<const Vec3> polygon, const Vec3& p) {
  Vec3 best = p;
  double least = kInfinity;
  bool is_left = false, is_right = false;
  for (std::size_t j = 0, i = polygon.size() - 1; j < polygon.size(); i = j++) {
    const Vec3 a = flattened(polygon[i]), b = flattened(polygon[j]);
    const double side = cross(b - a, p - a).z;
    is_left |= side > 0, is_right |= side < 0;
    const Vec3 q = nearest_on_segment(a, b, p);
    if (dot(q - p, q - p) < least) least = dot(q - p, q - p), best = q;
  }
  return is_left != is_right ? p : best;
}

Vec3 nearest_above(const Triangle& t, double level, const Vec3& p) {
  Polygon above(t.begin(), t.end());
  clip(above, [&](const Vec3& corner) { return corner.z - level; });
  return nearest_in({above.data(), above.size()}, p);
}

/// Says quickly whether a triangle is far from `p`, as seen from above. Long thin ones have wide
/// boxes.
bool is_beyond_a_side(const Triangle& t, const Vec3& p, double squared_gap) {
  const double sense = area_vector(t).z;
  for (int j = 0, i = 2; j < 3; i = j++) {
    const double x = t[j].x - t[i].x, y = t[j].y - t[i].y;
    const double side = x * (p.y - t[i].y) - y * (p.x - t[i].x);
    if (side * sense <= 0 && side * side > squared_gap * (x * x + y * y)) return true;
  }
  return false;
}

/// Returns the height at which a flat-ended cylinder that is let down would rest on the triangle.
double resting_height(const Triangle& t, const Vec3& centre, double radius) {
  double height = -kInfinity;
  for (int k = 0; k < 3; ++k) {  // It may rest on an end of the part of an edge that is under it.
    const Vec3 run = t[(k + 1) % 3] - t[k], flat = flattened(run), from = flattened(t[k]) - centre;
    const double length = dot(flat, flat) + kTiny, foot = -dot(from, flat) / length;
    const double room = radius * radius - dot(from + flat * foot, from + flat * foot);
    if (room < 0) continue;
    const double half = std::sqrt(room / length);
    const double first = std::max(0.0, foot - half), last = std::min(1.0, foot + half);
    if (first <= last) height = std::max(height, t[k].z + run.z * (run.z > 0 ? last : first));
  }
  const Vec3 normal = cross(t[1] - t[0], t[2] - t[0]);
  if (normal.z == 0) return height;
  // Or it may rest on the face, with the uphill point of its rim.
  const Vec3 uphill = flattened(normal) / -normal.z;
  const Vec3 rim = centre + uphill * (radius / (norm(uphill) + kTiny));
  if (nearest_in(t, rim) != rim) return height;
  return std::max(height, std::min(t[0].z + dot(uphill, rim - t[0]), bounds(t).high.z));
}

}  // namespace

DropCutter::DropCutter(const Solid& solid, const Vec3& origin, const Frame& frame, bool is_closed)
    : solid_(solid) {
  vertices_.reserve(solid.vertices.size());
  for (const Vec3& p : solid.vertices)
    vertices_.push_back(frame.local(p + (solid.origin - origin)));
  tops_.resize(solid.facets.size());
  boxes_ = solid.bvh.fit([&](Box& box, int f) {
    if (is_closed && dot(solid.normals[f], frame.z) <= kEdgeOn) return;
    box.add(tops_[f] = bounds(corners(vertices_, solid.facets[f])));
  });
}

std::optional<Vec3> DropCutter::nearest(const Vec3& centre, double radius, double level) const {
  std::optional<Vec3> found;
  double least = radius * radius;
  const auto least_in = [&](const Box& box) {
    static constexpr double kOutOfReach[] = {0, kInfinity};  // A branch here is often mispredicted.
    return squared_distance(box, centre) + kOutOfReach[box.high.z <= level];
  };
  solid_.bvh.minimise(boxes_, least, least_in, [&](int f) {
    if (!(least_in(tops_[f]) < least)) return;
    const Triangle t = corners(vertices_, solid_.facets[f]);
    if (is_beyond_a_side(t, centre, least)) return;
    const Vec3 q = tops_[f].low.z > level ? nearest_in(t, centre) : nearest_above(t, level, centre);
    if (const double gap = dot(q - centre, q - centre); gap < least) least = gap, found = q;
  });
  return found;
}

std::optional<Vec3> DropCutter::intruder(const Tool& tool, const Vec3& tip) const {
  std::optional<Vec3> found;
  double least = -kToolTolerance;
  const Vec3 centre = flattened(tip);
  const auto least_gap = [&](const Box& box) {
    if (box.high.z <= tip.z) return kInfinity;
    return tool.gap({std::sqrt(squared_distance(box, centre)), 0, box.high.z - tip.z});
  };
  solid_.bvh.minimise(boxes_, least, least_gap, [&](int f) {
    if (!(least_gap(tops_[f]) < least)) return;
    Triangle t = corners(vertices_, solid_.facets[f]);
    const double distance = norm(nearest_in(t, centre) - centre);
    if (tool.gap({distance, 0, tops_[f].high.z - tip.z}) >= least) return;
    for (Vec3& p : t) p = p - tip;
    if (const Vec3 q = tool.deepest(t); tool.gap(q) < least) least = tool.gap(q), found = q;
  });
  return found;
}

double DropCutter::top(const Vec3& centre, double radius, double floor) const {
  solid_.bvh.search(
      boxes_,
      [&](const Box& box) {
        return box.high.z > floor && squared_distance(box, centre) < radius * radius;
      },
      [&](int f) {
        if (tops_[f].empty()) return false;
        const Triangle t = corners(vertices_, solid_.facets[f]);
        if (!is_beyond_a_side(t, centre, radius * radius))
          floor = std::max(floor, resting_height(t, centre, radius));
        return false;
      },
      [](const Box& a, const Box& b) { return a.high.z >= b.high.z; });
  return floor;
}

}  // namespace wayup
