#include "support/survey.h"

#include "core/convex.h"
#include "core/parallel.h"
#include "support/feet.h"

namespace wayup {
namespace {

constexpr double kWallSine = 0.01, kLevelCosine = 0.99995;  // Both are for 0.57 degrees.
constexpr double kCosine10 = 0.98481, kCosine20 = 0.93969, kRamp = 1 / (kCosine10 - kCosine20);
// A running sum that should be zero leaves less than this fraction of the area.
constexpr double kNoOverhang = 1e-12;
// At most this many shots are made for each ray asked for. Shots that start on the bed are wasted.
constexpr int kMostShots = 8;
constexpr double kSteepestLanding = 0.1;  // Or one sample would stand for a vast area.

Survey survey_one(const Solid& solid, const Vec3& up, const SupportRule& rule, int rays) {
  ensure(is_unit(up), "up is a unit vector");
  double bed = kInfinity, top = -kInfinity;
  for (const Vec3& p : solid.vertices) {
    const double level = dot(p, up);
    bed = std::min(bed, level), top = std::max(top, level);
  }
  Survey s{top - bed, 0, 0, 0, 0, 0, 0, 0};
  for (int f = 0; f < solid.facet_count(); ++f) {
    const double slope = dot(solid.normals[f], up), steepness = std::abs(slope);
    s.overhang_area += solid.areas[f] * rule.overhangs(slope);
    s.square_area += solid.areas[f] * ((steepness < kWallSine) | (slope > kLevelCosine));
    s.level_area += solid.areas[f] * std::min(1.0, std::max(0.0, (steepness - kCosine20) * kRamp));
  }
  const HalfSpace on_bed{-up, bed + rule.free_height(solid.size)};
  if (rule.bed_tolerance) {
    s.bed_area = feet_on(solid, on_bed, rule).area;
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
      if (!hit) s.landing_area += -slope * step;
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
  parallel_for(ups.size(), 1,
               [&](std::size_t i) { surveys[i] = survey_one(solid, ups[i], rule, rays); });
  return surveys;
}

}  // namespace wayup
