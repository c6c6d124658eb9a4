#include "support/feet.h"

namespace wayup {
namespace {

// This allows for rounding noise along a straight side of a polygon.
constexpr double kStraight = 1e-9;
constexpr double kFlat = 0.9999985;  // This is the cosine of a tenth of a degree.

/// Returns the least width of a convex polygon seen from +z, by rotating calipers.
double least_width(const std::vector<Vec3>& ring) {
  const std::size_t count = ring.size();
  double least = count < 3 ? 0 : kInfinity;
  for (std::size_t i = 0, far = 1; i < count && count >= 3; ++i) {
    const HalfSpace edge = HalfSpace::left_of(ring[i], ring[(i + 1) % count]);
    const double length = norm(edge.normal);
    if (length == 0) continue;
    far = std::max(far, i + 1);
    while (far < i + count &&
           edge(ring[(far + 1) % count]) > edge(ring[far % count]) - kStraight * length * length)
      ++far;
    least = std::min(least, edge(ring[far % count]) / length);
  }
  return least;
}

/// Returns the distance from the border of a counter-clockwise convex ring, positive inside.
double depth_in(const std::vector<Vec3>& ring, const Vec3& p) {
  double distance = kInfinity;
  bool is_inside = ring.size() >= 3;
  for (std::size_t j = 0, i = ring.size() - 1; j < ring.size(); i = j++) {
    distance = std::min(distance, norm(nearest_on_segment(ring[i], ring[j], p) - p));
    is_inside &= cross(ring[j] - ring[i], p - ring[i]).z >= 0;
  }
  return is_inside ? distance : -distance;
}

/// Drops the points that are within the octagon of the outermost ones, and so not on their hull.
void drop_inner(std::vector<Vec3>& points) {
  constexpr std::array<Vec3, 8> kWays{{{1, 0, 0},
                                       {1, 1, 0},
                                       {0, 1, 0},
                                       {-1, 1, 0},
                                       {-1, 0, 0},
                                       {-1, -1, 0},
                                       {0, -1, 0},
                                       {1, -1, 0}}};
  std::array<Vec3, 8> outermost;
  outermost.fill(points.front());
  for (const Vec3& p : points) {
    for (int k = 0; k < 8; ++k) {
      if (dot(p - outermost[k], kWays[k]) > 0) outermost[k] = p;
    }
  }
  std::erase_if(points, [&](const Vec3& p) {
    for (int k = 0; k < 8; ++k) {
      const Vec3 &a = outermost[k], &b = outermost[(k + 1) % 8];
      if (p == a || (a != b && cross(b - a, p - a).z <= 0)) return false;
    }
    return true;
  });
}

}  // namespace

Feet feet_on(const Solid& solid, const HalfSpace& on_bed, const SupportRule& rule) {
  Feet feet;
  solid.bvh.search(
      solid.boxes, [&](const Box& box) { return !on_bed.misses(box); },
      [&](int f) {
        if (!rule.overhangs(-dot(solid.normals[f], on_bed.normal))) return false;
        const Triangle t = solid.triangle(f);
        if (on_bed(t[0]) <= 0 && on_bed(t[1]) <= 0 && on_bed(t[2]) <= 0) return false;
        Polygon part(t.begin(), t.end());
        clip(part, on_bed);
        feet.area += surface_area(part);
        if (dot(solid.normals[f], on_bed.normal) > kFlat) feet.flat_area += surface_area(part);
        feet.corners.insert(feet.corners.end(), part.begin(), part.end());
        return false;
      });
  return feet;
}

Footing footing(const Solid& solid, std::span<const Vec3> extremes, const Vec3& up,
                const SupportRule& rule) {
  ensure(is_unit(up) && rule.bed_tolerance && !extremes.empty(), "a part stands on a bed");
  double bed = kInfinity, top = -kInfinity;
  for (const Vec3& p : extremes) bed = std::min(bed, dot(p, up)), top = std::max(top, dot(p, up));
  const HalfSpace on_bed{-up, bed + rule.free_height(solid.size)};
  Feet feet = feet_on(solid, on_bed, rule);

  // Points and edges that touch the bed are feet too, though they have no area.
  for (const Vec3& p : extremes) {
    if (dot(p, up) <= bed + solid.rounding) feet.corners.push_back(p);
  }
  const Frame frame = Frame::around(up);
  for (Vec3& p : feet.corners) p = flattened(frame.local(p));
  drop_inner(feet.corners);
  std::vector<Vec3> ring = projected_hull(feet.corners);
  if (ring.empty()) ring = {feet.corners.front()};

  const double footprint = projected_area(Polygon(ring.begin(), ring.end()));
  return {top - bed,         feet.area,
          feet.flat_area,    footprint,
          least_width(ring), depth_in(ring, flattened(frame.local(solid.centre_of_mass)))};
}

}  // namespace wayup
