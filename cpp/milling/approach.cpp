#include "milling/approach.h"

namespace wayup {
namespace {

constexpr int kPushes = 4;  // Enough to settle in a corner, or in a pocket that the cutter fills.
constexpr double kLengthStep = 0.05, kRadiusStep = 0.01;
// A corner's remnant is within this many radii of the cutter's centre, in a corner of 60° or more.
constexpr double kCornerReach = 2;
constexpr double kFacetCorner = 0.06;  // Radii by which a cutter misses a corner of ten sides.
constexpr double kFacingBack = -0.9;   // The cosine between walls that make a slot, not a corner.
constexpr double kGentle = 4;          // A slope's run over its rise.
constexpr double kSloping = 0.01;      // A facet with less of its normal either way is no cone.

Tool without_holder(const Tool& tool) { return {tool.radius, kInfinity, tool.radius}; }

}  // namespace

Approach::Approach(const Workpiece& part, const Vec3& direction, const Grip* grip, bool with_part)
    : part_(part), grip_(grip), frame_(Frame::around(direction)) {
  const Vec3& origin = part.solid.origin;
  if (with_part) skylines_.emplace_back(part.solid, origin, frame_, part.is_closed);
  if (grip && grip->fixture) skylines_.emplace_back(*grip->fixture, origin, frame_, false);
}

std::optional<Vec3> Approach::nearest(const Vec3& centre, double radius, double level) const {
  std::optional<Vec3> found;
  for (const Skyline& skyline : skylines_) {
    if (const auto q = skyline.nearest(centre, radius, level))
      found = q, radius = norm(*q - centre);
  }
  return found;
}

std::optional<Approach::Obstacle> Approach::obstacle(const Vec3& centre, double tip,
                                                     const Tool& tool) const {
  for (const auto& [radius, bottom] :
       {std::pair(tool.radius, tip), std::pair(tool.holder_radius, tip + tool.length)}) {
    const double clearance = std::max(radius - kToolTolerance, part_.solid.rounding);
    if (const auto q = nearest(centre, clearance, bottom + kToolTolerance))
      return Obstacle{*q, clearance};
  }
  return std::nullopt;
}

bool Approach::is_seen(const Spot& spot) const {
  const Vec3 normal = frame_.local(part_.normals[spot.facet]), p = frame_.local(spot.point);
  if (normal.z < -part_.grazing_sine || (grip_ && grip_->holds(spot.point))) return false;
  Vec3 line = flattened(p + normal * (part_.sags[spot.facet] + kToolTolerance));
  if (const int number = part_.hole_of[spot.facet]; number >= 0) {
    const Cylinder& hole = part_.holes[number];
    if (norm(cross(hole.axis, frame_.z)) > part_.grazing_sine) return false;
    const Vec3 out = flattened(frame_.local(hole.radial(spot.point)));
    const double room = std::max(0.0, hole.radius - kToolTolerance);
    if (norm(out) > room) line = flattened(p) - unit(out) * (norm(out) - room + kToolTolerance);
  }
  return !nearest(line, part_.solid.rounding, p.z + kToolTolerance);
}

/// A hole that the cutter does not fit in is drilled, and so is any hole's cone.
bool Approach::is_drilled(const Spot& spot, const Tool& tool) const {
  const int hole = part_.hole_of[spot.facet];
  const Vec3 normal = frame_.local(part_.normals[spot.facet]);
  const bool is_cone = std::min(normal.z, norm(flattened(normal))) > kSloping;
  return hole >= 0 && (is_cone || part_.holes[hole].radius <= tool.radius + kToolTolerance);
}

/// The drill stands on the hole's axis, and is as wide as the hole is at the spot.
std::optional<Vec3> Approach::drill(const Spot& spot, Tool tool) const {
  const Cylinder& hole = part_.holes[part_.hole_of[spot.facet]];
  const Vec3 p = frame_.local(spot.point), out = frame_.local(hole.radial(spot.point));
  const bool is_wall = frame_.local(part_.normals[spot.facet]).z <= kSloping;
  tool.radius = (is_wall ? hole.radius : norm(out) * (1 - kFacetCorner)) - kToolTolerance;
  const Vec3 centre = flattened(p - out);
  return obstacle(centre, p.z, tool) ? std::nullopt : std::optional(centre);
}

std::optional<Vec3> Approach::place(const Spot& spot, const Tool& tool) const {
  const Vec3 p = frame_.local(spot.point), normal = frame_.local(part_.normals[spot.facet]);
  if (tool.radius == 0) return flattened(p);
  if (is_drilled(spot, tool)) return drill(spot, tool);

  // On a slope the centre lies straight downhill, but for an angle that the tolerance allows.
  // A gentle one may crest within the tolerance, and then any side will do.
  const double across = norm(flattened(normal)), rise = std::max(normal.z, 0.0) / (across + kTiny);
  const double cosine = 1 - kToolTolerance * (1 + rise) / tool.radius;
  const bool is_floor = cosine <= -1;
  const Vec3 downhill = is_floor ? Vec3{0, 0, 0} : flattened(normal) / across;
  if (const auto centre = push_out(p, flattened(p) + downhill * tool.radius, tool)) return centre;
  const double middle = std::atan2(downhill.y, downhill.x),
               play = rise > kGentle ? kPi : std::acos(std::max(cosine, -1.0));
  if (const auto centre = walk_around(p, tool.radius, middle - play, middle + play, tool))
    return centre;

  // A hole is round, though its facets meet in corners that no cutter would fit.
  if (part_.hole_of[spot.facet] < 0) return std::nullopt;
  const Vec3 out =
      flattened(frame_.local(part_.holes[part_.hole_of[spot.facet]].radial(spot.point)));
  const Vec3 inward = out / -(norm(out) + kTiny), clear = p + inward * (kFacetCorner * tool.radius);
  return push_out(clear, flattened(clear) + inward * tool.radius, tool);
}

/// Moves the centre straight away from each obstacle in turn, as far as the spot allows.
std::optional<Vec3> Approach::push_out(const Vec3& p, Vec3 centre, const Tool& tool) const {
  for (int push = 0; push <= kPushes; ++push) {
    const auto met = obstacle(centre, p.z, tool);
    if (!met) return centre;
    const bool is_hemmed_in = norm(met->point - flattened(p)) + tool.radius < met->clearance;
    if (met->point == centre || is_hemmed_in) break;
    centre = met->point + unit(centre - met->point) * (met->clearance + kToolTolerance / 2);
    const Vec3 out = centre - flattened(p);
    if (norm(out) > tool.radius) centre = flattened(p) + unit(out) * tool.radius;
  }
  return std::nullopt;
}

/// Tries the centres at `distance` from the spot, and jumps past all that each obstacle rules out.
std::optional<Vec3> Approach::walk_around(const Vec3& p, double distance, double from, double to,
                                          const Tool& tool) const {
  const double least_step = kToolTolerance / distance / 2;
  for (double angle = from; angle <= to;) {
    const Vec3 centre = flattened(p) + Vec3{std::cos(angle), std::sin(angle), 0} * distance;
    const auto met = obstacle(centre, p.z, tool);
    if (!met) return centre;
    const Vec3 q = met->point - flattened(p);
    const double cosine = (distance * distance + dot(q, q) - met->clearance * met->clearance) /
                          (2 * distance * norm(q) + kTiny);
    if (cosine <= -1) break;
    const double ahead = std::remainder(std::atan2(q.y, q.x) - angle, 2 * kPi);
    angle += std::max(0.0, ahead + std::acos(std::min(cosine, 1.0))) + least_step;
  }
  return std::nullopt;
}

/// Whether the spot's own wall, or the nearest to it, faces another across less than the cutter.
bool Approach::is_between_walls(const Spot& spot, double radius) const {
  const Vec3 p = frame_.local(spot.point) + Vec3{0, 0, 2 * kToolTolerance};
  Vec3 wall = flattened(p), away = flattened(frame_.local(part_.normals[spot.facet]));
  if (norm(away) < kSloping) {
    wall = nearest(flattened(p), radius, p.z).value_or(wall);
    away = flattened(p) - wall;
  }
  if (is_zero(away)) return false;
  const Vec3 way = frame_.world(unit(away));
  const auto hit = part_.solid.shoot(frame_.world({wall.x, wall.y, p.z}), way, -1, 2 * radius);
  return hit && dot(part_.normals[hit->facet], way) < kFacingBack;
}

bool Approach::cuts(const Spot& spot, const Tool& tool) const {
  return is_seen(spot) && place(spot, tool);
}

Outcome Approach::outcome(const Spot& spot, const Tool& tool, double* length) const {
  if (grip_ && grip_->holds(spot.point)) return Outcome::kHeld;
  if (!is_seen(spot)) return Outcome::kUndercut;
  const bool may_be_shorter = length && *length < tool.length - kLengthStep;
  if (may_be_shorter && place(spot, {tool.radius, *length, tool.holder_radius}))
    return Outcome::kCut;
  if (place(spot, tool)) {
    if (length)
      *length = may_be_shorter ? std::max(*length, least_length(spot, tool, *length)) : tool.length;
    return Outcome::kCut;
  }
  if (place(spot, without_holder(tool))) return Outcome::kDeep;
  if (is_drilled(spot, tool)) return Outcome::kUndercut;
  if (is_between_walls(spot, tool.radius)) return Outcome::kNarrow;
  const auto comes_near = [&](const Tool& chosen) {
    const Vec3 p = frame_.local(spot.point);
    return walk_around(p, std::numbers::sqrt2 * tool.radius, -kPi, kPi, chosen) ||
           walk_around(p, kCornerReach * tool.radius, -kPi, kPi, chosen);
  };
  if (!comes_near(without_holder(tool))) return Outcome::kNarrow;
  return comes_near(tool) ? Outcome::kCorner : Outcome::kDeep;
}

double Approach::least_length(const Spot& spot, Tool tool, double known) const {
  const double tip = dot(spot.point, frame_.z);
  const auto needed_at = [&](const Vec3& centre) {
    double top = tip;
    for (const Skyline& skyline : skylines_)
      top = skyline.top(centre, tool.holder_radius - kToolTolerance, top);
    return std::min(top - tip, tool.length);
  };
  const auto first = place(spot, tool);
  if (!first) return kInfinity;
  double enough = needed_at(*first);
  // Most often no other centre does better, so just short of the first is tried first.
  for (tool.length = enough - kLengthStep; enough - known > kLengthStep;
       tool.length = (known + enough) / 2) {
    if (const auto centre = place(spot, tool)) {
      enough = needed_at(*centre);
    } else {
      known = tool.length + kLengthStep / 4;
    }
  }
  return enough;
}

double Approach::greatest_radius(const Spot& spot, const Tool& tool) const {
  double fits = 0, too_wide = tool.radius;
  while (too_wide - fits > kRadiusStep) {
    const double radius = (fits + too_wide) / 2;
    (place(spot, {radius, kInfinity, radius}) ? fits : too_wide) = radius;
  }
  return fits;
}

}  // namespace wayup
