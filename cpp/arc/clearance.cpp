#include "arc/clearance.h"

#include <random>

#include "core/parallel.h"

namespace wayup {
namespace {

// A move must gain this much score, or it would only follow noise.
constexpr double kLeastGain = 1e-6;
// This is far inside kTouch, so that moves do not spend the tolerance.
constexpr double kOn = 1e-12;
constexpr double kFloor = 1e-9;  // Keeps the logarithm of no clearance finite.
constexpr int kTrials = 500;

/// Returns the logarithm of how deep the arc gets in a region, and how far from its ends it does
/// so.
double clearance(const ArcScene& scene, const Arc& arc, int region) {
  if (!scene.touches(arc, region, kOn)) return -kInfinity;
  std::vector<double> cuts{0, arc.length};
  double from_ends = 0, depth = 0;
  const auto add_cut = [&](const Vec3& p) {
    const double at = arc.position(scene.space, p);
    if (!(at > 0 && at < arc.length)) return;
    cuts.push_back(at);
    from_ends = std::max(from_ends, std::min(at, arc.length - at));
  };
  for (const Arc& edge : scene.edges_of(region)) {
    const double a = dot(arc.line, edge.from.point), b = dot(arc.line, edge.end);
    if (std::abs(a) <= kOn) add_cut(edge.from.point);
    if (std::abs(b) <= kOn) add_cut(edge.end);
    if (a * b < 0) add_cut(edge.from.point * std::abs(b) + edge.end * std::abs(a));
  }
  std::sort(cuts.begin(), cuts.end());
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const Vec3 p = arc.from.advanced(scene.space, (cuts[i - 1] + cuts[i]) / 2).point;
    if (!scene.regions[region].surrounds(p)) continue;
    double nearest = 1;
    for (const Arc& edge : scene.edges_of(region))
      nearest = std::min(nearest, edge.squared_distance(p));
    depth = std::max(depth, std::sqrt(nearest));
    const double central = std::clamp(arc.length / 2, cuts[i - 1], cuts[i]);
    from_ends = std::max(from_ends, std::min(central, arc.length - central));
  }
  return std::log(depth + kFloor) + std::log(from_ends + kFloor) / 4;
}

}  // namespace

TouchingArc add_clearance(const ArcScene& scene, const TouchingArc& touching) {
  const Space space = scene.space;
  const auto score = [&](const TangentFrame& from) {
    const Arc arc = scene.arc(from);
    double sum = 0;
    for (std::size_t i = 0; i < touching.regions.size() && sum > -kInfinity; ++i) {
      sum += clearance(scene, arc, touching.regions[i]);
    }
    return sum;
  };
  std::mt19937 random(1);
  const auto draw = [&] { return random() / 2147483648.0 - 1; };
  TangentFrame best = touching.from;
  double highest = score(best);
  for (int trial = 0; trial < kTrials; ++trial) {
    checkpoint();
    // Steps cycle through the scales. Every third is a pure slide, which keeps points on the line.
    const double step = std::pow(0.3, trial / 3 % 10), pivot = scene.length * (draw() + 1) / 2;
    TangentFrame moved = best.advanced(space, step * draw());
    if (trial % 3) {
      moved = moved.advanced(space, pivot)
                  .turned(kPi / 2)
                  .advanced(space, step * draw() * (trial % 3 - 1));
      moved = moved.turned(step * draw() - kPi / 2).advanced(space, -pivot);
    }
    if (const double value = score(moved); value > highest + kLeastGain)
      highest = value, best = moved;
  }
  return {best, scene.touched(best)};
}

}  // namespace wayup
