#include "arc/clearance.h"

#include <random>

#include "core/parallel.h"

namespace wayup {
namespace {

constexpr double kOn = 1e-12;  // Far inside kTouch, so that moves do not spend the tolerance.
constexpr double kFloor = 1e-9;
constexpr int kTrials = 500;

/// The logarithm of how deep the stroke gets in a region, and how far from its ends it does so.
double clearance(const Scene& scene, const Stroke& stroke, int region) {
  if (!scene.touches(stroke, region, kOn)) return -kInfinity;
  std::vector<double> cuts{0, stroke.length};
  double from_ends = 0, depth = 0;
  const auto add_cut = [&](const Vec3& p) {
    const double at = stroke.position(scene.space, p);
    if (!(at > 0 && at < stroke.length)) return;
    cuts.push_back(at);
    from_ends = std::max(from_ends, std::min(at, stroke.length - at));
  };
  for (const Stroke& edge : scene.edges_of(region)) {
    const double a = dot(stroke.line, edge.from.point), b = dot(stroke.line, edge.end);
    if (std::abs(a) <= kOn) add_cut(edge.from.point);
    if (std::abs(b) <= kOn) add_cut(edge.end);
    if (a * b < 0) add_cut(edge.from.point * std::abs(b) + edge.end * std::abs(a));
  }
  std::sort(cuts.begin(), cuts.end());
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const Vec3 p = stroke.from.advanced(scene.space, (cuts[i - 1] + cuts[i]) / 2).point;
    if (!scene.regions[region].surrounds(p)) continue;
    double nearest = 1;
    for (const Stroke& edge : scene.edges_of(region))
      nearest = std::min(nearest, edge.squared_distance(p));
    depth = std::max(depth, std::sqrt(nearest));
    const double central = std::clamp(stroke.length / 2, cuts[i - 1], cuts[i]);
    from_ends = std::max(from_ends, std::min(central, stroke.length - central));
  }
  return std::log(depth + kFloor) + std::log(from_ends + kFloor) / 4;
}

}  // namespace

Reach add_clearance(const Scene& scene, const Reach& reach) {
  const Space space = scene.space;
  const auto score = [&](const Heading& from) {
    const Stroke stroke = scene.stroke(from);
    double sum = 0;
    for (std::size_t i = 0; i < reach.regions.size() && sum > -kInfinity; ++i) {
      sum += clearance(scene, stroke, reach.regions[i]);
    }
    return sum;
  };
  std::mt19937 random(1);
  const auto draw = [&] { return random() / 2147483648.0 - 1; };
  Heading best = reach.from;
  double highest = score(best);
  for (int trial = 0; trial < kTrials; ++trial) {
    checkpoint();
    // Steps cycle through the scales. Every third is a pure slide, which keeps points on the line.
    const double step = std::pow(0.3, trial / 3 % 10), pivot = scene.length * (draw() + 1) / 2;
    Heading moved = best.advanced(space, step * draw());
    if (trial % 3) {
      moved = moved.advanced(space, pivot)
                  .turned(kPi / 2)
                  .advanced(space, step * draw() * (trial % 3 - 1));
      moved = moved.turned(step * draw() - kPi / 2).advanced(space, -pivot);
    }
    if (const double value = score(moved); value > highest + 1e-6) highest = value, best = moved;
  }
  return {best, scene.touched(best)};
}

}  // namespace wayup
