#include "access/setup_options.h"

#include "core/parallel.h"
#include "sphere/cube_cell.h"

namespace wayup {
namespace {

// This nudge gives a circle that runs along a tile's edge to one side of it.
constexpr double kNudge = 1e-13;
constexpr double kCrack = 1e-8;      // Stretches this close are one: slivers were dropped between.
constexpr double kOnCircle = 1e-5;   // A rounded part's feature directions are this far off.
constexpr double kLeastRoom = 1e-7;  // With less play, an arc's ends are lost in rounding.

/// This is a stretch of the circle that lies in a map.
struct Stretch {
  double start, length;
  int map;
};

double wrapped(double angle) { return angle - 2 * kPi * std::floor(angle / (2 * kPi)); }

/// This holds a map's tiles as rings of directions. Each is within a cap, by which most circles can
/// skip it.
struct Rings {
  struct Ring {
    Vec3 centre;
    double radius;
    std::size_t begin, end;
  };
  std::vector<Ring> rings;
  std::vector<Vec3> corners;

  explicit Rings(const std::vector<Tile>& tiles) {
    for (const Tile& tile : tiles) {
      const Frame cube = cube_face(tile.face);
      Ring ring{unit(cube.world(middle(tile.polygon))), 0, corners.size(),
                corners.size() + tile.polygon.size()};
      for (const Vec3& p : tile.polygon) {
        corners.push_back(unit(cube.world(p)));
        ring.radius = std::max(ring.radius, norm(corners.back() - ring.centre));
      }
      rings.push_back(ring);
    }
  }
};

void add_stretches(const Rings& tiles, int map, const Frame& circle,
                   std::vector<Stretch>& stretches) {
  std::vector<Stretch> own;
  const HalfSpace plane{circle.z, kNudge};
  for (const auto& ring : tiles.rings) {
    if (std::abs(plane(ring.centre)) > ring.radius) continue;
    double ends[2];
    int found = 0;
    for (std::size_t j = ring.begin, i = ring.end - 1; j < ring.end && found < 2; i = j++) {
      const double a = plane(tiles.corners[i]), b = plane(tiles.corners[j]);
      if ((a > 0) == (b > 0)) continue;
      const Vec3 p = circle.local(tiles.corners[i] * std::abs(b) + tiles.corners[j] * std::abs(a));
      ends[found++] = std::atan2(p.y, p.x);
    }
    if (found < 2) continue;
    const double length = std::remainder(ends[1] - ends[0], 2 * kPi);
    own.push_back({wrapped(ends[length < 0]), std::abs(length), map});
  }
  std::sort(own.begin(), own.end(), [](auto& a, auto& b) { return a.start < b.start; });
  const std::size_t first = stretches.size();
  for (const Stretch& next : own) {
    if (stretches.size() > first &&
        next.start <= stretches.back().start + stretches.back().length + kCrack) {
      stretches.back().length =
          std::max(stretches.back().length, next.start + next.length - stretches.back().start);
    } else {
      stretches.push_back(next);
    }
  }
}

std::vector<SetupOption> options_about(std::span<const Rings> maps, int axis, const Frame& circle,
                                       double travel, std::span<const Vec3> feature_directions) {
  std::vector<Stretch> stretches;
  for (int m = 0; m < std::ssize(maps); ++m) add_stretches(maps[m], m, circle, stretches);
  std::vector<SetupOption> options;
  const auto add = [&](double start, bool is_square) {
    SetupOption option{axis, circle.world({std::cos(start), std::sin(start), 0}), is_square,
                       std::vector<bool>(maps.size())};
    for (const Stretch& s : stretches) {
      if (wrapped(start + travel - s.start) <= travel + s.length) option.meets[s.map] = true;
    }
    options.push_back(std::move(option));
  };
  for (const Vec3& own : feature_directions) {
    const Vec3 p = circle.local(own);
    if (std::abs(p.z) > kOnCircle) continue;
    add(std::atan2(p.y, p.x), true);
    if (travel >= 2 * kPi) return options;
    if (travel > 0) add(std::atan2(p.y, p.x) - travel, true);
  }
  // As the arc turns, its set is maximal between a stretch's arrival and the next departure.
  std::vector<std::pair<double, bool>> events;
  for (const Stretch& s : stretches) {
    if (travel + s.length >= 2 * kPi) continue;
    events.insert(events.end(),
                  {{wrapped(s.start - travel), false}, {wrapped(s.start + s.length), true}});
  }
  if (events.empty()) add(0, false);
  std::sort(events.begin(), events.end());
  for (std::size_t j = 0, i = events.size() - 1; j < events.size(); i = j++) {
    const double room = wrapped(events[j].first - events[i].first);
    if (!events[i].second && events[j].second && room > kLeastRoom)
      add(events[i].first + room / 2, false);
  }
  return options;
}

}  // namespace

std::vector<SetupOption> setup_options(std::span<const std::vector<Tile>* const> maps,
                                       std::span<const Vec3> axes, double travel,
                                       std::span<const Vec3> feature_directions) {
  std::vector<Rings> rings;
  for (const auto* tiles : maps) rings.emplace_back(*tiles);
  std::vector<std::vector<SetupOption>> per_axis(axes.size());
  parallel_for(axes.size(), 4, [&](int a) {
    per_axis[a] = options_about(rings, a, Frame::around(axes[a]), travel, feature_directions);
  });
  std::vector<SetupOption> all;
  for (auto& options : per_axis) std::move(options.begin(), options.end(), std::back_inserter(all));
  return all;
}

}  // namespace wayup
