#include "support/survey.h"

#include "core/convex.h"
#include "core/parallel.h"

namespace wayup {
namespace {

constexpr double kStraight = 1e-9;     // Rounding noise along a straight side of a polygon.
constexpr double kNoOverhang = 1e-12;  // Of the area: what a running sum leaves of nothing.
constexpr int kMostShots = 8;  // For each ray asked for. Shots that start on the bed are wasted.
constexpr double kSteepestLanding = 0.1;  // Or one sample would stand for a vast area.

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
    while (far < i + count &&
           edge(ring[(far + 1) % count]) > edge(ring[far % count]) - kStraight * length * length)
      ++far;
    least = std::min(least, edge(ring[far % count]) / length);
  }
  return least;
}

Survey survey_one(const Solid& solid, const Vec3& up, const SupportRule& rule, int rays) {
  ensure(is_unit(up), "up is a unit vector");
  double bed = kInfinity, top = -kInfinity;
  for (const Vec3& p : solid.vertices) {
    const double level = dot(p, up);
    bed = std::min(bed, level), top = std::max(top, level);
  }
  Survey s{top - bed, 0, 0, 0, 0, 0};
  for (int f = 0; f < solid.facet_count(); ++f) {
    s.overhang_area += solid.areas[f] * rule.overhangs(dot(solid.normals[f], up));
  }
  HalfSpace on_bed{{0, 0, 0}, -1};
  if (rule.bed_tolerance) {
    on_bed = {-up, bed + rule.free_height(solid.size)};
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
  if (rays == 0 || s.overhang_area <= kNoOverhang * solid.area) return s;

  // Samples lie at even steps along the running sum of overhanging area.
  const double step = s.overhang_area / rays;
  double due = step / 2;
  int shot = 0;
  for (int f = 0; f < solid.facet_count(); ++f) {
    const double slope = dot(solid.normals[f], up);
    if (!rule.overhangs(slope)) continue;
    const Triangle t = solid.triangle(f);
    if (on_bed(t[0]) >= 0 && on_bed(t[1]) >= 0 && on_bed(t[2]) >= 0) continue;
    for (due -= solid.areas[f]; due < 0 && shot < kMostShots * rays; due += step) {
      const Vec3 p = sample_point(t, ++shot);
      if (on_bed(p) >= 0) continue;
      const auto hit = solid.shoot(p, -up, -1);
      s.volume += -slope * step * (hit ? hit->distance : dot(p, up) - bed);
      if (hit)
        s.front_area +=
            -slope * step / std::max(kSteepestLanding, dot(solid.normals[hit->facet], up));
    }
  }
  return s;
}

}  // namespace

std::vector<Survey> survey(const Solid& solid, std::span<const Vec3> ups, const SupportRule& rule,
                           int rays) {
  std::vector<Survey> surveys(ups.size());
  parallel_for(ups.size(), 4,
               [&](std::size_t i) { surveys[i] = survey_one(solid, ups[i], rule, rays); });
  return surveys;
}

}  // namespace wayup
