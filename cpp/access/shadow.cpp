#include "access/shadow.h"

#include "sphere/cube_cell.h"

namespace wayup {
namespace {

// This fraction of the rounding keeps rays at the horizon finite.
constexpr double kLowestRay = 1e-4;
// Clipping leaves up to this much of a side's value at its own cut.
constexpr double kOnSide = 1e-13;
constexpr double kNearHorizon = 0.25;  // From here on, a leaning prism's shadow differs.
constexpr double kSliver = 1e-9;    // This is as narrow as the gaps that regions count as touching.
constexpr double kOverlap = 1e-11;  // Shadows are grown by this, so that neighbours leave no crack.

}  // namespace

bool is_sliver(const Polygon& polygon) {
  if (polygon.size() < 2) return true;
  const double extent = max_norm(bounds(polygon).size());
  return polygon.size() == 2 ? extent < kSliver : projected_area(polygon) <= kSliver * extent;
}

Shadow::Shadow(const Sight& sight, int facet, const Triangle& base, int obstacle, int face,
               double grazing) {
  const Solid& solid = sight.solid;
  const Triangle t = solid.triangle(obstacle);
  Polygon visible(t.begin(), t.end());
  if (!clip(visible, sight.above(facet, base))) return;

  // The cone of differences is kept as a polygon on the plane one unit above the facet.
  const Frame own = Frame::around(sight.normals[facet]), cube = cube_face(face);
  Polygon rays;
  double furthest = 0;
  for (const Vec3& to : visible) {
    for (const Vec3& from : base) {
      const Vec3 ray = own.local(to - from);
      rays.push_back(ray / std::max(ray.z, kLowestRay * solid.rounding));
      furthest = std::max(furthest, max_norm(rays.back()));
    }
  }
  const Polygon cone = projected_hull(std::move(rays));
  if (cone.size() < 3) return;

  const Vec3 normal = cube.local(own.z), lean{0, 0, sight.grazing_sine};
  Sides straight, leaning;
  for (std::size_t j = 0, i = cone.size() - 1; j < cone.size(); i = j++) {
    const Vec3 pole = cross(cone[i], cone[j] - cone[i]);
    if (is_zero(pole)) continue;
    const Vec3 m = cube.local(own.world(unit(pole)));
    straight.push_back({m, kOverlap});
    leaning.push_back({m + (lean - normal) * dot(m, normal), kOverlap});
  }
  const bool may_lean = furthest * sight.grazing_sine > kNearHorizon;
  if (may_lean) {
    straight.push_back({normal - lean, kOverlap}), leaning.push_back({lean - normal, kOverlap});
  }
  const auto add_parts = [&](const Vec3& against) {
    const HalfSpace stopped{against, kOverlap - grazing};
    parts_.emplace_back(straight).push_back(stopped);
    if (may_lean) parts_.emplace_back(leaning).push_back(stopped);
  };
  add_parts(-cube.local(sight.normals[obstacle]));
  if (!sight.is_closed) add_parts(cube.local(sight.normals[obstacle]));
}

bool Shadow::subtract(const Polygon& polygon, std::vector<Polygon>& rest) const {
  const std::size_t first = rest.size();
  bool cut = false;
  rest.push_back(polygon);
  for (const Sides& part : parts_) {
    const std::span<const HalfSpace> sides{part.data(), part.size()};
    for (std::size_t i = rest.size(); i-- > first;) {
      Polygon piece = rest[i];
      if (!clip_all(piece, sides) || is_sliver(piece)) continue;
      // Only the sides that bound the overlap need to cut; the others would just make fragments.
      Sides bounding;
      for (const HalfSpace& side : part) {
        const auto is_on = [&](const Vec3& p) { return side(p) < kOnSide; };
        if (std::any_of(piece.begin(), piece.end(), is_on)) bounding.push_back(side);
      }
      piece = std::move(rest[i]);
      rest.erase(rest.begin() + i);
      carve(piece, {bounding.data(), bounding.size()}, [&](Polygon outside) {
        if (!is_sliver(outside)) rest.push_back(std::move(outside));
      });
      cut = true;
    }
  }
  if (!cut) rest.pop_back();
  return cut;
}

}  // namespace wayup
