#include "nesting/nest.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// Rounding may make outlines overlap by this many millimetres, though they only touch.
constexpr double kSlack = 1e-6;
// Besides the rows that touch a neighbour, this many are tried at even steps.
constexpr int kEvenRows = 200;

struct Interval {
  double low = -kInfinity, high = kInfinity;

  /// Keeps the x for which the point (x, y) is at most `limit` along the unit `way`.
  void keep(const Vec3& way, double limit, double y) {
    const double room = limit - way.y * y;
    if (way.x > 0) high = std::min(high, room / way.x);
    if (way.x < 0) low = std::max(low, room / way.x);
    if (way.x == 0 && room < -kSlack) high = -kInfinity;
  }
  bool is_empty() const { return low > high + kSlack; }
};

struct Side {
  Vec3 outward;
  double limit;
};

/// The ways run anticlockwise from +x. Those along the axes are exact.
template <int kSides>
std::array<Vec3, kSides> fixed_ways() {
  std::array<Vec3, kSides> ways;
  for (int k = 0; k < kSides; ++k) {
    const double angle = 2 * kPi * k / kSides;
    ways[k] = {std::cos(angle), std::sin(angle), 0};
    if (k % (kSides / 4) == 0) ways[k] = {std::round(ways[k].x), std::round(ways[k].y), 0};
  }
  return ways;
}

double furthest(std::span<const Vec3> points, const Vec3& way) {
  double most = -kInfinity;
  for (const Vec3& p : points) most = std::max(most, dot(p, way));
  return most;
}

/// Returns the sides of the polygon of shifts that keep the points on the bed.
std::vector<Side> sides_within(std::span<const Vec3> bed, std::span<const Vec3> points,
                               double margin) {
  double twice_area = 0;
  for (std::size_t i = 0; i < bed.size(); ++i)
    twice_area += cross(bed[i], bed[(i + 1) % bed.size()]).z;
  std::vector<Side> sides;
  for (std::size_t i = 0; i < bed.size(); ++i) {
    const Vec3 run = bed[(i + 1) % bed.size()] - bed[i];
    if (is_zero(run)) continue;
    const Vec3 outward = unit(Vec3{run.y, -run.x, 0}) * (twice_area < 0 ? -1.0 : 1.0);
    sides.push_back({outward, dot(bed[i], outward) - furthest(points, outward) - margin});
  }
  return sides;
}

/// Returns the x nearest to the wish that is allowed, and within none of the barred intervals.
std::optional<double> nearest_free(const Interval& allowed, std::vector<Interval>& barred,
                                   double wish) {
  const double x = std::max(allowed.low, std::min(wish, allowed.high));
  std::ranges::sort(barred, {}, &Interval::low);
  // This is the run of overlapping intervals that x is in, if it is in any.
  Interval run{x, -kInfinity};
  for (const Interval& next : barred) {
    if (next.low + kSlack >= run.high) {
      if (next.low + kSlack >= x || run.high > x) break;
      run = next;
    }
    run.high = std::max(run.high, next.high);
  }
  if (run.high - kSlack <= x) return x;
  const bool has_left = run.low >= allowed.low - kSlack,
             has_right = run.high <= allowed.high + kSlack;
  if (has_left && (!has_right || wish - run.low <= run.high - wish)) return run.low;
  return has_right ? std::optional(run.high) : std::nullopt;
}

}  // namespace

Nest::Nest(std::span<const Vec3> bed) : bed_(bed.begin(), bed.end()) {}

Nest::Reach Nest::reach_of(std::span<const Vec3> points, double margin) {
  static const auto ways = fixed_ways<kSides>();
  Reach reach;
  for (int k = 0; k < kSides; ++k) reach[k] = furthest(points, ways[k]) + margin;
  return reach;
}

void Nest::occupy(std::span<const Vec3> points, double margin) {
  taken_.push_back(reach_of(points, margin));
}

std::optional<Vec3> Nest::find(std::span<const Vec3> points, double margin, double edge_margin,
                               const Vec3& wish, double x_weight) const {
  static const auto ways = fixed_ways<kSides>();
  constexpr int kUp = kSides / 4, kDown = 3 * kUp;
  const Reach own = reach_of(points, margin);
  const auto limit = [&](const Reach& other, int k) {
    return other[k] + own[(k + kSides / 2) % kSides];
  };
  Reach secants{};
  for (int k = kUp + 1; k < kDown; ++k) secants[k] = 1 / ways[k].x;
  const std::vector<Side> sides = sides_within(bed_, points, edge_margin);

  std::vector<double> rows{wish.y};
  for (const Reach& other : taken_)
    rows.insert(rows.end(), {limit(other, kUp), -limit(other, kDown)});
  if (!bed_.empty()) {
    const double top = furthest(bed_, ways[kUp]) - own[kUp] + margin - edge_margin;
    const double bottom = own[kDown] - margin + edge_margin - furthest(bed_, ways[kDown]);
    for (int i = 0; i <= kEvenRows; ++i)
      rows.push_back(std::lerp(bottom, top, 1.0 * i / kEvenRows));
  }
  std::ranges::sort(rows, {}, [&](double y) { return std::pair(std::abs(y - wish.y), y); });
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());

  std::optional<Vec3> best;
  double least = kInfinity;
  std::vector<Interval> barred;
  for (const double y : rows) {
    if (std::abs(y - wish.y) >= least) break;
    checkpoint();
    Interval allowed;
    for (const Side& side : sides) allowed.keep(side.outward, side.limit, y);
    if (allowed.is_empty()) continue;
    barred.clear();
    // These are the terms of `Interval::keep` that do not depend on the neighbour.
    Reach rest;
    for (int k = 0; k < kSides; ++k) rest[k] = own[(k + kSides / 2) % kSides] - ways[k].y * y;
    for (const Reach& other : taken_) {
      if (other[kUp] + rest[kUp] <= kSlack || other[kDown] + rest[kDown] <= kSlack) continue;
      Interval overlap;
      for (int k = kUp + 1; k < kDown; ++k) {
        const int opposite = (k + kSides / 2) % kSides;
        overlap.low = std::max(overlap.low, (other[k] + rest[k]) * secants[k]);
        overlap.high = std::min(overlap.high, (other[opposite] + rest[opposite]) * -secants[k]);
      }
      if (overlap.high - overlap.low > 2 * kSlack) barred.push_back(overlap);
    }
    const auto x = nearest_free(allowed, barred, wish.x);
    const double distance = x ? std::hypot((*x - wish.x) * x_weight, y - wish.y) : kInfinity;
    if (distance < least - kSlack) least = distance, best = Vec3{*x, y, 0};
  }
  return best;
}

}  // namespace wayup
