#include "milling/approach.h"

namespace wayup {
namespace {

constexpr double kLengthStep = 0.05, kRadiusStep = 0.01;
// A corner's remnant is within this many radii of the cutter's centre, in a corner of 60° or more.
constexpr double kCornerReach = 2;
// Walls with a smaller cosine between them make a slot, and not a corner.
constexpr double kFacingBack = -0.9;

}  // namespace

bool Approach::is_seen(const Spot& spot) const {
  const Vec3 normal = stance_.frame.local(part_.normals[spot.facet]),
             p = stance_.frame.local(spot.point);
  if (normal.z < -part_.grazing_sine || (grip_ && grip_->holds(spot.point))) return false;
  Vec3 line = flattened(p + normal * (part_.sags[spot.facet] + kToolTolerance));
  if (const int number = part_.hole_of[spot.facet]; number >= 0) {
    const Cylinder& hole = part_.holes[number].clear;
    if (norm(cross(hole.axis, stance_.frame.z)) > part_.grazing_sine) return false;
    const Vec3 out = flattened(stance_.frame.local(hole.radial(spot.point)));
    const double room = std::max(0.0, hole.radius - kToolTolerance);
    if (norm(out) > room) line = flattened(p) - unit(out) * (norm(out) - room + kToolTolerance);
  }
  return !stance_.nearest(line, part_.solid.rounding, p.z + kToolTolerance);
}

/// A flat end would leave steps in a fillet.
bool Approach::suits(const Spot& spot, const Tool& tool) const {
  if (tool.kind != Tool::Kind::kMill) return true;
  const bool is_fillet = part_.is_fillet(spot.facet, direction());
  if (tool.corner_radius == 0) return !is_fillet;
  const Vec3 normal = stance_.frame.local(part_.normals[spot.facet]);
  return !tool.is_for_curves || is_fillet || std::min(normal.z, norm(flattened(normal))) > kSloping;
}

/// If an end mill does not fit at any length, none fits that is as wide and as blunt.
template <class Cuts>
int Approach::find_tool(const Spot& spot, std::span<const Tool> tools, Cuts cuts) const {
  std::array<const Tool*, 2> too_wide{};  // These are a flat end mill and a shaped one.
  for (int i = 0; i < std::ssize(tools); ++i) {
    const Tool& tool = tools[i];
    const Tool*& known = too_wide[tool.corner_radius > 0];
    const bool is_mill = tool.kind == Tool::Kind::kMill;
    if (!allows(i) || !suits(spot, tool)) continue;
    if (is_mill && known && tool.is_bulkier_than(*known)) continue;
    if (cuts(i)) return i;
    const auto is_bulkier = [&](const Tool& other) { return other.is_bulkier_than(tool); };
    if (is_mill && std::ranges::any_of(tools.subspan(i + 1), is_bulkier) &&
        !stance_.place(spot, tool.endless()))
      known = &tool;
  }
  return kNone;
}

int Approach::first_to_cut(const Spot& spot, std::span<const Tool> tools) const {
  if (!is_seen(spot)) return kNone;
  return find_tool(spot, tools, [&](int i) { return stance_.place(spot, tools[i]); });
}

int Approach::cut(const Spot& spot, std::span<const Tool> tools, int preferred,
                  std::span<double> lengths) const {
  if (!is_seen(spot)) return kNone;
  const auto cuts = [&](int i) { return reaches(spot, tools[i], lengths[i]); };
  if (allows(preferred) && suits(spot, tools[preferred]) && cuts(preferred)) return preferred;
  return find_tool(spot, tools, [&](int i) { return i != preferred && cuts(i); });
}

bool Approach::reaches(const Spot& spot, const Tool& tool, double& length) const {
  const auto tip = stance_.place(spot, tool);
  if (!tip || length >= tool.length || tool.radius == 0) return tip.has_value();
  const double level = tip->z + length + kToolTolerance;
  if (!stance_.nearest(flattened(*tip), tool.holder_radius - kToolTolerance, level)) return true;

  // The holder needs more room there, but there may be a better place.
  Tool shorter = tool;
  shorter.length = length;
  if (length >= tool.length - kLengthStep) {
    length = tool.length;
  } else if (!stance_.place(spot, shorter)) {
    length = std::max(length, least_length(spot, tool, length));
  }
  return true;
}

Outcome Approach::why_not(const Spot& spot, std::span<const Tool> tools) const {
  if (grip_ && grip_->holds(spot.point)) return Outcome::kHeld;
  Outcome nearest = Outcome::kUndercut;
  if (!is_seen(spot)) return nearest;
  const Tool* too_wide = nullptr;
  for (const Tool& tool : tools) {
    if (too_wide && tool.is_bulkier_than(*too_wide)) continue;
    const Outcome outcome = why_not(spot, tool);
    if (outcome == Outcome::kCorner) return outcome;
    if (outcome == Outcome::kNarrow) too_wide = &tool;
    nearest = std::min(nearest, outcome);
  }
  return nearest;
}

Outcome Approach::why_not(const Spot& spot, const Tool& tool) const {
  if (tool.is_for_curves && !suits(spot, tool)) return Outcome::kUndercut;
  if (suits(spot, tool) && stance_.place(spot, tool.endless())) return Outcome::kDeep;
  if (tool.kind != Tool::Kind::kMill || stance_.is_drilled(spot, tool)) return Outcome::kUndercut;
  const Tool flat = tool.flat_ended();
  const bool may_be_the_nose = tool.corner_radius > 0 || !suits(spot, tool);
  if (may_be_the_nose && stance_.place(spot, flat)) return Outcome::kCorner;
  if (is_between_walls(spot, tool.radius)) return Outcome::kNarrow;
  const auto comes_near = [&](const Tool& chosen) {
    const Vec3 p = stance_.frame.local(spot.point);
    return stance_.walk_around(p, std::numbers::sqrt2 * tool.radius, -kPi, kPi, chosen) ||
           stance_.walk_around(p, kCornerReach * tool.radius, -kPi, kPi, chosen);
  };
  if (!comes_near(flat.endless())) return Outcome::kNarrow;
  return comes_near(flat) ? Outcome::kCorner : Outcome::kDeep;
}

/// Says whether the spot's own wall, or the nearest to it, faces another across less than the
/// cutter.
bool Approach::is_between_walls(const Spot& spot, double radius) const {
  const Vec3 p = stance_.frame.local(spot.point) + Vec3{0, 0, 2 * kToolTolerance};
  Vec3 wall = flattened(p), away = flattened(stance_.frame.local(part_.normals[spot.facet]));
  if (norm(away) < kSloping) {
    wall = stance_.nearest(flattened(p), radius, p.z).value_or(wall);
    away = flattened(p) - wall;
  }
  if (is_zero(away)) return false;
  const Vec3 way = stance_.frame.world(unit(away));
  const auto hit =
      part_.solid.shoot(stance_.frame.world({wall.x, wall.y, p.z}), way, -1, 2 * radius);
  return hit && dot(part_.normals[hit->facet], way) < kFacingBack;
}

double Approach::least_length(const Spot& spot, Tool tool, double known) const {
  const auto needed_at = [&](const Vec3& tip) {
    const double top = stance_.top(flattened(tip), tool.holder_radius - kToolTolerance, tip.z);
    return std::min(top - tip.z, tool.length);
  };
  const auto first = stance_.place(spot, tool);
  if (!first) return kInfinity;
  double enough = needed_at(*first);
  // Most often no other place does better, so just short of the first is tried first.
  for (tool.length = enough - kLengthStep; enough - known > kLengthStep;
       tool.length = (known + enough) / 2) {
    if (const auto tip = stance_.place(spot, tool)) {
      enough = needed_at(*tip);
    } else {
      known = tool.length + kLengthStep / 4;
    }
  }
  return enough;
}

double Approach::greatest_radius(const Spot& spot, const Tool& tool) const {
  Tool tried = tool.flat_ended().endless();
  double fits = 0, too_wide = tool.radius;
  while (too_wide - fits > kRadiusStep) {
    tried.radius = (fits + too_wide) / 2;
    (stance_.place(spot, tried) ? fits : too_wide) = tried.radius;
  }
  return fits;
}

}  // namespace wayup
