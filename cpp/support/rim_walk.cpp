#include "support/rim_walk.h"

namespace wayup {
namespace {

constexpr double kAtPole = 1e-12;  // From here, every way to the rim is as short.

Lightest walk_small_circle(const Caps& caps, int rim, std::span<const int> members,
                           const Window& window) {
  // The rim is pole + radius * (x cos a + y sin a), with x towards the window.
  const Vec3 &n = caps.normals[rim], pole = n * -caps.sine;
  const double radius = std::sqrt(std::max(0.0, 1 - caps.sine * caps.sine));
  const Vec3 aside = cross(n, window.centre);
  const Vec3 x = norm(aside) > kAtPole ? unit(cross(aside, n)) : perpendicular(n), y = cross(n, x);
  const Vec3 nearest = pole + x * radius - window.centre;
  const double room = window.radius * window.radius - dot(nearest, nearest);
  if (room < 0) return {};
  const double sweep = 4 * radius * norm(aside);
  const double limit = room >= sweep ? kPi : 2 * std::asin(std::sqrt(room / sweep));

  thread_local std::vector<std::pair<double, double>> events;  // An angle and a change of weight.
  events.clear();
  double weight = 0;
  for (const int j : members) {
    const Vec3& m = caps.normals[j];
    const double a = dot(m, x) * radius, b = dot(m, y) * radius, swing = std::sqrt(a * a + b * b);
    const double level = -caps.sine - Caps::kSlack - dot(m, pole);
    if (level <= -swing) continue;
    if (level >= swing) {
      weight += caps.weights[j];
      continue;
    }
    const double deepest = std::atan2(-b, -a), half = std::acos(-level / swing);
    double enter = deepest - half, leave = deepest + half;
    if (enter < -kPi) enter += 2 * kPi;
    if (leave > kPi) leave -= 2 * kPi;
    if (enter > leave) weight += caps.weights[j];
    for (const auto& event :
         {std::pair(enter, caps.weights[j]), std::pair(leave, -caps.weights[j])}) {
      if (event.first <= -limit) {
        weight += event.second;
      } else if (event.first < limit) {
        events.push_back(event);
      }
    }
  }
  std::sort(events.begin(), events.end());
  events.push_back({limit, 0});
  double least = kInfinity, where = 0, from = -limit;
  for (const auto& [to, change] : events) {
    if (to > from && weight < least - caps.tie) least = weight, where = (from + to) / 2;
    weight += change, from = to;
  }
  return {least, unit(pole + (x * std::cos(where) + y * std::sin(where)) * radius)};
}

/// Where the rim of `cap` crosses the half of the walked circle that starts at a fixed point. The
/// other half mirrors it, so both are walked at once.
struct Crossing {
  Vec3 point;
  double angle;
  int cap, sense;  // The crossing is sense * cross(rim's normal, cap's normal).
};

Lightest walk_great_circle(const Caps& caps, int rim, std::span<const int> members,
                           const Window& window) {
  constexpr double kWellConditioned = 1e-5;  // Then an angle errs by under 1e-10.
  constexpr double kNearTie = 1e-9;
  const Vec3& n = caps.normals[rim];
  const ExactDirection& exact_n = caps.exact_normals[rim];
  ExactDirection start =
      cross(exact_n, std::abs(n.x) < 0.5 ? ExactDirection{1, 0, 0} : ExactDirection{0, 1, 0});
  const Vec3 x = to_unit(start), y = cross(n, x);

  // weight[0] is that of the caps holding the walker, just before the start; [1] its antipode's.
  double weight[2] = {0, 0};
  std::vector<Crossing> crossings;
  for (const int j : members) {
    if (j == rim) continue;
    const ExactDirection& exact_m = caps.exact_normals[j];
    Vec3 point = cross(n, caps.normals[j]);
    if (norm(point) > kWellConditioned) {
      point = unit(point);
    } else if (const ExactDirection exact = cross(exact_n, exact_m); !is_zero(exact)) {
      point = to_unit(exact);
    } else {
      continue;
    }
    // dot(point, y) has the sign of dot(m, start).
    int sense = std::abs(dot(point, y)) > kNearTie ? (dot(point, y) > 0 ? 1 : -1)
                                                   : sgn(dot(exact_m, start));
    if (sense == 0) sense = dot(point, x) > 0 ? 1 : -1;
    point = point * static_cast<double>(sense);
    crossings.push_back({point, std::atan2(std::abs(dot(point, y)), dot(point, x)), j, sense});
    weight[sense > 0] += caps.weights[j];
  }
  const auto compare = [&](const Crossing& a, const Crossing& b) {
    if (std::abs(a.angle - b.angle) > kNearTie) return a.angle < b.angle ? -1 : 1;
    const ExactDirection &p = caps.exact_normals[a.cap], &q = caps.exact_normals[b.cap];
    for (int k = 0; k < 3; ++k) {
      if (exact_n[k] == 0 && p[k] == 0 && q[k] == 0) return 0;
    }
    return -a.sense * b.sense * sgn(dot(exact_n, cross(p, q)));
  };
  std::sort(crossings.begin(), crossings.end(),
            [&](auto& a, auto& b) { return compare(a, b) < 0; });

  Lightest lightest;
  for (std::size_t first = 0, last; first < crossings.size(); first = last) {
    double entering[2] = {0, 0};
    for (last = first; last < crossings.size(); ++last) {
      const Crossing& c = crossings[last];
      if (last > first && compare(crossings[first], c) != 0) break;
      weight[c.sense > 0] -= caps.weights[c.cap];
      entering[c.sense < 0] += caps.weights[c.cap];
    }
    for (int side = 0; side < 2; ++side) {
      const Vec3 point = side ? -crossings[first].point : crossings[first].point;
      if (norm(point - window.centre) <= window.radius)
        lightest.offer({weight[side], point}, caps.tie);
      weight[side] += entering[side];
    }
    // The point is rebuilt exactly, so that it lies on its rims to the last bit or so.
    if (lightest.direction == crossings[first].point ||
        lightest.direction == -crossings[first].point) {
      const Vec3 point = to_unit(cross(exact_n, caps.exact_normals[crossings[first].cap]));
      lightest.direction = dot(point, lightest.direction) > 0 ? point : -point;
    }
  }
  return lightest;
}

}  // namespace

Lightest walk_rim(const Caps& caps, int rim, std::span<const int> members, const Window& window) {
  return (caps.is_exact() ? walk_great_circle : walk_small_circle)(caps, rim, members, window);
}

}  // namespace wayup
