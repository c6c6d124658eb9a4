// This is the paper's adaptive estimate (its sections 4.2 and 5.2). Facets are first cut into
// patches no larger than the mean, and each round halves every patch.
#include <numeric>

#include "core/parallel.h"
#include "support/supports.h"

namespace wayup {
namespace {

// Rays start this fraction of the diagonal behind the surface, to meet one that is flush with it.
constexpr double kBehind = 1e-9;
constexpr double kJustOutside = 1e-3;  // This is a fraction of the rounding.
constexpr int kMaxRounds = 10;
constexpr double kSettled = 0.01;
// With few patches two rounds can agree by chance, so the 1% rule starts from at least this many.
constexpr double kLeastPatches = 100000;

class Sampler {
 public:
  explicit Sampler(const PosedSolid& pose) : pose_(pose) {}

  /// Returns the fraction of a front facet's patches whose centroids lie under support.
  double front_contact(int f, int depth) const {
    const Vec3 lift = pose_.frame.z * (kBehind * pose_.solid.size);
    return pose_.solid.areas[f] * mean_over(pose_.solid.triangle(f), depth, [&](const Vec3& p) {
             return is_under_support(p - lift) ? 1.0 : 0.0;
           });
  }

  /// Returns the fraction of a wall's vertical chords, by length, that lie under support.
  double wall_contact(int f, int depth) const {
    const Vec3 &up = pose_.frame.z, &normal = pose_.solid.normals[f], along = cross(up, normal);
    Triangle t = pose_.solid.triangle(f);
    std::sort(t.begin(), t.end(), [&](auto& a, auto& b) { return dot(a - b, along) < 0; });
    const double span = dot(t[2] - t[0], along);
    if (!(span > 0)) return 0;
    const double knee = dot(t[1] - t[0], along) / span;
    const double outermost =
        std::max({dot(t[0], flat(normal)), dot(t[1], flat(normal)), dot(t[2], flat(normal))});
    double touched = 0, total = 0;
    for (std::int64_t i = 0, count = std::int64_t{1} << depth; i < count; ++i) {
      checkpoint_at(i);
      const double s = (i + 0.5) / count;
      const double length = s < knee ? s / knee : (1 - s) / (1 - knee);
      const Vec3 on_span = t[0] + (t[2] - t[0]) * s;
      const Vec3 on_knee = s < knee ? t[0] + (t[1] - t[0]) * length : t[2] + (t[1] - t[2]) * length;
      const Vec3 p = (on_span + on_knee) * 0.5;
      total += length;
      if (is_brushed(p + flat(normal) * (outermost - dot(p, flat(normal))), flat(normal)))
        touched += length;
    }
    return pose_.solid.areas[f] * touched / total;
  }

  /// Returns the volume under an overhang, from the lengths of rays shot down.
  double column_volume(int f, int depth) const {
    const Vec3& up = pose_.frame.z;
    const double mean = mean_over(pose_.solid.triangle(f), depth, [&](const Vec3& p) {
      if (level(p) <= pose_.free_height) return 0.0;
      const auto hit = pose_.solid.shoot(p + up * (kBehind * pose_.solid.size), -up, -1);
      return hit ? hit->distance : level(p);
    });
    return -pose_.slopes[f] * pose_.solid.areas[f] * mean;
  }

  double wall_span(int f) const {
    const Vec3 size = bounds(pose_.triangle(f)).size();
    return std::hypot(size.x, size.y);
  }

 private:
  double level(const Vec3& p) const { return dot(p, pose_.frame.z) - pose_.bed; }
  Vec3 flat(const Vec3& n) const { return unit(n - pose_.frame.z * dot(n, pose_.frame.z)); }

  bool is_supported(const Vec3& p, const std::optional<Solid::Hit>& hit) const {
    return hit && pose_.rule.overhangs(pose_.slopes[hit->facet]) &&
           level(p) + hit->distance > pose_.free_height;
  }
  bool is_under_support(const Vec3& p) const {
    return is_supported(p, pose_.solid.shoot(p, pose_.frame.z, -1));
  }

  /// As in wall_contact(), a ceiling counts right up to the wall if it reaches past `rounding`.
  bool is_brushed(const Vec3& p, const Vec3& out) const {
    const Solid& solid = pose_.solid;
    if (const auto hit =
            solid.shoot(p + out * (kJustOutside * solid.rounding), pose_.frame.z, -1)) {
      const Triangle t = solid.triangle(hit->facet);
      const auto reaches = [&](const Vec3& q) { return dot(q - p, out) > solid.rounding; };
      if (std::any_of(t.begin(), t.end(), reaches)) return is_supported(p, hit);
    }
    return is_under_support(p + out * solid.rounding);
  }

  /// Halves the longest side `depth` times, and averages `value` over the centroids.
  template <class Value>
  static double mean_over(Triangle t, int depth, const Value& value) {
    if (depth == 0) return value(centroid(t));
    if (depth == 12) checkpoint();
    const auto side = [&](int k) { return dot(t[k] - t[(k + 1) % 3], t[k] - t[(k + 1) % 3]); };
    const int longest = side(0) >= side(1) && side(0) >= side(2) ? 0 : side(1) >= side(2) ? 1 : 2;
    std::rotate(t.begin(), t.begin() + longest, t.end());
    const Vec3 mid = (t[0] + t[1]) * 0.5;
    return (mean_over({t[0], mid, t[2]}, depth - 1, value) +
            mean_over({mid, t[1], t[2]}, depth - 1, value)) /
           2;
  }

  const PosedSolid& pose_;
};

/// Runs the rounds on the facets of one class, writes each one's value, and returns their sum.
template <class Keep, class Size, class Measure>
double refine(const PosedSolid& pose, int rounds, Keep keep, Size size, Measure measure,
              std::vector<double>& figures) {
  std::vector<int> facets;
  double whole = 0;
  for (const int f : pose.solid.bvh.facets()) {
    if (keep(pose.slopes[f])) facets.push_back(f), whole += size(f);
  }
  const double patch = whole / std::max<double>(facets.size(), rounds ? 1 : kLeastPatches);
  double total = 0;
  for (int round = rounds ? rounds - 1 : 0; round < (rounds ? rounds : kMaxRounds); ++round) {
    parallel_for(facets.size(), 16, [&](std::size_t i) {
      const int f = facets[i];
      const int first =
          size(f) > patch ? static_cast<int>(std::ceil(std::log2(size(f) / patch))) : 0;
      figures[f] = measure(f, first + round);
    });
    const double previous = total;
    total = std::accumulate(facets.begin(), facets.end(), 0.0,
                            [&](double s, int f) { return s + figures[f]; });
    if (round > 0 && std::abs(total - previous) <= kSettled * previous) break;
  }
  return total;
}

}  // namespace

Supports sampled_supports(const PosedSolid& pose, int rounds) {
  Supports supports = measure_overhangs(pose);
  if (supports.overhang_area == 0) return supports;
  const Sampler sampler(pose);
  const SupportRule& rule = pose.rule;
  const auto area = [&](int f) { return pose.solid.areas[f]; };
  refine(
      pose, rounds, [&](double slope) { return rule.is_front(slope); }, area,
      [&](int f, int depth) { return sampler.front_contact(f, depth); }, supports.facet_contact);
  refine(
      pose, rounds, [&](double slope) { return rule.is_wall(slope); },
      [&](int f) { return sampler.wall_span(f); },
      [&](int f, int depth) { return sampler.wall_contact(f, depth); }, supports.facet_contact);
  std::vector<double> volumes(pose.slopes.size());
  supports.volume = refine(
      pose, rounds, [&](double slope) { return rule.overhangs(slope); }, area,
      [&](int f, int depth) { return sampler.column_volume(f, depth); }, volumes);
  total_contact(pose, supports);
  return supports;
}

}  // namespace wayup
