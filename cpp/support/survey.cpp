#include "support/survey.h"

#include "core/convex.h"
#include "core/parallel.h"

namespace wayup {
namespace {

/// The n-th point of the R2 low-discrepancy sequence, folded into a triangle.
Vec3 sample_point(const Triangle& t, int n) {
  double u = std::fmod(0.5 + n * 0.7548776662466927, 1),
         v = std::fmod(0.5 + n * 0.5698402909980532, 1);
  if (u + v > 1) u = 1 - u, v = 1 - v;
  return t[0] + (t[1] - t[0]) * u + (t[2] - t[0]) * v;
}

/// Of a convex polygon seen from +z, by rotating calipers.
double least_width(const std::vector<Vec3>& ring) {
  const std::size_t count = ring.size();
  double least = count < 3 ? 0 : kInfinity;
  for (std::size_t i = 0, far = 1; i < count && count >= 3; ++i) {
    const HalfSpace edge = HalfSpace::left_of(ring[i], ring[(i + 1) % count]);
    const double length = norm(edge.normal);
    if (length == 0) continue;
    far = std::max(far, i + 1);
    // The allowance steps over rounding noise along a straight side.
    while (far < i + count &&
           edge(ring[(far + 1) % count]) > edge(ring[far % count]) - 1e-9 * length * length)
      ++far;
    least = std::min(least, edge(ring[far % count]) / length);
  }
  return least;
}

Sketch sketch(const Solid& solid, const Vec3& up, const SupportRule& rule, int rays) {
  double bed = kInfinity, top = -kInfinity;
  for (const Vec3& p : solid.vertices) {
    const double level = dot(p, up);
    bed = std::min(bed, level), top = std::max(top, level);
  }
  Sketch s{top - bed, 0, 0, 0, 0, 0};
  for (int f = 0; f < solid.facet_count(); ++f) {
    s.overhang_area += solid.areas[f] * rule.overhangs(dot(solid.normals[f], up));
  }
  HalfSpace on_bed{{0, 0, 0}, -1};
  if (rule.bed_tolerance) {
    on_bed = {-up, bed + *rule.bed_tolerance + 1e-13 * solid.size};
    const Frame frame = Frame::around(up);
    std::vector<Vec3> feet;
    solid.tree.search(
        solid.boxes, [&](const Box& box) { return !on_bed.misses(box); },
        [&](int f) {
          if (!rule.overhangs(dot(solid.normals[f], up))) return false;
          const Triangle t = solid.triangle(f);
          Polygon part(t.begin(), t.end());
          if (clip(part, on_bed)) s.bed_area += surface_area(part);
          for (std::size_t k = 0; rays == 0 && k < part.size(); ++k)
            feet.push_back(frame.local(part[k]));
          return false;
        });
    s.stance = least_width(projected_hull(std::move(feet)));
    s.overhang_area = std::max(0.0, s.overhang_area - s.bed_area);
  }
  if (rays == 0 || s.overhang_area <= 1e-12 * solid.area) return s;

  // Samples lie at even steps along the running sum of overhanging area.
  const double step = s.overhang_area / rays;
  double due = step / 2;
  int shot = 0;
  for (int f = 0; f < solid.facet_count(); ++f) {
    const double slope = dot(solid.normals[f], up);
    if (!rule.overhangs(slope)) continue;
    const Triangle t = solid.triangle(f);
    if (on_bed(t[0]) >= 0 && on_bed(t[1]) >= 0 && on_bed(t[2]) >= 0) continue;
    for (due -= solid.areas[f]; due < 0 && shot < 8 * rays; due += step) {
      const Vec3 p = sample_point(t, ++shot);
      if (on_bed(p) >= 0) continue;
      const auto hit = solid.shoot(p, -up, -1);
      s.volume += -slope * step * (hit ? hit->distance : dot(p, up) - bed);
      // Steep landings are capped, since one sample there would stand for a vast area.
      if (hit) s.front_area += -slope * step / std::max(0.1, dot(solid.normals[hit->facet], up));
    }
  }
  return s;
}

}  // namespace

std::vector<Sketch> survey(const Solid& solid, std::span<const Vec3> ups, const SupportRule& rule,
                           int rays) {
  std::vector<Sketch> sketches(ups.size());
  parallel_for(ups.size(), 4,
               [&](std::size_t i) { sketches[i] = sketch(solid, ups[i], rule, rays); });
  return sketches;
}

}  // namespace wayup
