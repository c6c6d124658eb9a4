#include "access/sight.h"

#include "core/parallel.h"

namespace wayup {
namespace {

/// Returns a small copy of the triangle that lies within it, near one corner.
Triangle speck(Triangle t, int corner) {
  // The inset and the size are in millimetres. The last is the most of the way to the middle that
  // it goes.
  constexpr double kInset = 0.005, kSize = 0.0005, kMostFraction = 0.2;
  const Vec3 inward = centroid(t) - t[corner];
  const double fraction = std::min(kMostFraction, kInset / (norm(inward) + kTiny));
  const Vec3 point = t[corner] + inward * fraction;
  for (Vec3& p : t) p = point + (p - point) * (fraction * kSize / kInset);
  return t;
}

}  // namespace

Sight::Sight(const Solid& solid, TrueSurface surface, double grazing_sine,
             std::span<const int> void_facets, bool is_closed)
    : solid(solid),
      normals(std::move(surface.normals)),
      grazing_sine(grazing_sine),
      is_closed(is_closed),
      sags_(std::move(surface.sags)),
      shifts_(std::move(surface.shifts)),
      hole_axes_(std::move(surface.hole_axes)),
      buried_(solid.facets.size()),
      outermost_(solid.facets.size()),
      crests_(solid, normals) {
  ensure(normals.size() == buried_.size() && sags_.size() == buried_.size() &&
             hole_axes_.size() == buried_.size() && shifts_.size() == solid.vertices.size(),
         "each facet has a true surface");
  normal_boxes_ = solid.bvh.fit([&](Box& box, int f) { box.add(normals[f]); });
  for (const int f : void_facets) buried_[f] = true;
  if (!solid.tapers.empty())
    parallel_for(outermost_.size(), 512, [&](int f) { outermost_[f] = is_outermost(f); });
  if (!is_closed) return;
  parallel_for(buried_.size(), 512, [&](int f) {
    if (solid.areas[f] == 0 || buried_[f]) return;
    // From inside a body, rays that set out in several directions all leave before they enter.
    const Frame frame = Frame::around(solid.normals[f]);
    const auto leaves = [&](const Vec3& tilt) {
      const Vec3 d = unit(frame.world(tilt));
      const auto hit = solid.shoot(centroid(base(f)), d, 0);
      return hit && dot(solid.normals[hit->facet], d) > 0;
    };
    buried_[f] = leaves({0.01, 0.02, 1}) && leaves({0.7, 0.1, 1}) && leaves({-0.4, 0.6, 1}) &&
                 leaves({-0.3, -0.7, 1});
  });
}

bool Sight::is_outermost(int facet) const {
  if (solid.areas[facet] == 0) return false;
  const HalfSpace side = above(facet, base(facet));
  return !solid.bvh.search(
      solid.boxes,
      [&](const Box& box, int node) {
        return !crests_.lie_under(node, facet, -side.offset) && !side.misses(box) &&
               !solid.tapers.lie_behind(node, side);
      },
      [&](int other) {
        return std::ranges::any_of(solid.triangle(other), [&](auto& p) { return side(p) > 0; });
      },
      [&](const Box& a, const Box& b) { return a.reach(side.normal) >= b.reach(side.normal); });
}

Triangle Sight::base(int facet) const {
  Triangle t = solid.triangle(facet);
  const double a = norm(t[1] - t[2]), b = norm(t[2] - t[0]), c = norm(t[0] - t[1]);
  const Vec3 incentre = (t[0] * a + t[1] * b + t[2] * c) / (a + b + c);
  constexpr double kMostShrink = 0.1;  // Or a needle would vanish.
  const double shrink =
      std::min(kMostShrink, solid.rounding * (a + b + c) / (2 * solid.areas[facet]));
  for (int k = 0; k < 3; ++k)
    t[k] = t[k] + (incentre - t[k]) * shrink + shifts_[solid.facets[facet][k]];

  // A facet that leans is set upright on its outermost corner.
  const Vec3& normal = normals[facet];
  const double level = std::max({dot(t[0], normal), dot(t[1], normal), dot(t[2], normal)}) +
                       sags_[facet] + solid.rounding;
  for (Vec3& p : t) p = p + normal * (level - dot(p, normal));
  if (dot(area_vector(t), normal) < 0) std::swap(t[1], t[2]);
  return corner_ ? speck(t, *corner_) : t;
}

Sight Sight::at_corner(int corner) const {
  Sight sight = *this;
  sight.corner_ = corner;
  return sight;
}

boost::container::static_vector<Vec3, 5> Sight::fronts(int facet) const {
  if (is_zero(hole_axes_[facet])) return {normals[facet]};
  const Frame hole = Frame::around(hole_axes_[facet]);
  return {normals[facet], hole.x, -hole.x, hole.y, -hole.y};
}

int Sight::obstacle(int facet, const Vec3& d, double grazing) const {
  if (solid.areas[facet] == 0) return kClear;
  for (const Vec3& front : fronts(facet)) {
    if (dot(front, d) < -grazing) return kBehind;
  }
  if (outermost_[facet]) return kClear;
  const Vec3& normal = normals[facet];
  const double slope = dot(normal, d);
  const Vec3 sweep = d + normal * std::max(0.0, grazing_sine - slope);
  const Triangle t = base(facet);
  std::array<HalfSpace, 4> prism{above(facet, t)};
  for (int k = 0; k < 3; ++k)
    prism[k + 1] = HalfSpace::through(t[k], cross(sweep, t[(k + 1) % 3] - t[k]));

  const Box box = bounds(t);
  const Beam beam(box.centre(), sweep, box.size() * 0.5);
  int found = kClear;
  solid.bvh.search(
      solid.boxes,
      [&](const Box& b, int node) {
        return may_stop(node, d, grazing) && !crests_.lie_under(node, facet, -prism[0].offset) &&
               beam.meets(b) && std::none_of(prism.begin(), prism.end(), [&](auto& s) {
                 return s.misses(b) || solid.tapers.lie_behind(node, s);
               });
      },
      [&](int other) {
        if (!stops(other, d, grazing)) return false;
        const Triangle u = solid.triangle(other);
        for (const HalfSpace& side : prism) {
          if (side(u[0]) <= 0 && side(u[1]) <= 0 && side(u[2]) <= 0) return false;
        }
        Polygon inside(u.begin(), u.end());
        if (clip_all(inside, prism)) found = other;
        return found != kClear;
      },
      [&](const Box& a, const Box& b) { return beam.comes_first(a, b); });
  return found;
}

int squarest_direction(const Sight& sight, std::span<const int> facets,
                       std::span<const Vec3> directions) {
  Vec3 normal{0, 0, 0};
  double area = kTiny;
  for (const int f : facets)
    normal = normal + sight.normals[f] * sight.solid.areas[f], area += sight.solid.areas[f];
  boost::container::small_vector<std::pair<std::int64_t, int>, 64> order;
  for (int i = 0; i < std::ssize(directions); ++i) {
    const std::int64_t squareness =
        std::llround(dot(normal, directions[i]) / area / (2 * sight.grazing_sine));
    if (squareness >= -1) order.push_back({-squareness, i});
  }
  std::sort(order.begin(), order.end());
  for (const auto& [rank, i] : order) {
    if (sight.sees(facets, directions[i])) return i;
  }
  return -1;
}

}  // namespace wayup
