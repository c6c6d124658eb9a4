#include "estimate/profile.h"

namespace wayup {
namespace {

// A slicer merges points that are closer than about this, so the corners between them vanish.
constexpr double kShortestMove = 0.15;

/// The speed rises from `entry` towards the pace's, and falls again to `exit`.
double trapezoid(double length, double entry, double exit, const Pace& pace) {
  const double ends = entry * entry + exit * exit, rate = pace.acceleration;
  const double peak = std::min(pace.speed, std::sqrt(rate * length + ends / 2));
  const double ramps = (2 * peak * peak - ends) / (2 * rate);
  return (2 * peak - entry - exit) / rate + (length - ramps) / (peak + kTiny);
}

}  // namespace

double Profile::seconds_for(double length, const Pace& pace) const {
  const double ends = std::min(jerk, pace.speed);
  return trapezoid(length, ends, ends, pace);
}

double Profile::seconds_round(const Contour& path, const Pace& pace) const {
  // Each move has its length, and the greatest speed at its start.
  std::vector<double> lengths, speeds;
  Vec3 start = path[0], heading{0, 0, 0};
  for (const Vec3& end : path) {
    const double length = norm(end - start);
    if (length < kShortestMove) continue;
    const Vec3 way = (end - start) / length;
    lengths.push_back(length);
    speeds.push_back(std::min(pace.speed, jerk / (norm(way - heading) + kTiny)));
    start = end, heading = way;
  }
  speeds.push_back(std::min(pace.speed, jerk));

  const auto limit = [&](double& speed, double neighbour, double length) {
    speed = std::min(speed, std::sqrt(neighbour * neighbour + 2 * pace.acceleration * length));
  };
  for (std::size_t i = lengths.size(); i-- > 0;) limit(speeds[i], speeds[i + 1], lengths[i]);
  double seconds = 0;
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    limit(speeds[i + 1], speeds[i], lengths[i]);
    seconds += trapezoid(lengths[i], speeds[i], speeds[i + 1], pace);
  }
  return seconds;
}

}  // namespace wayup
