#include "milling/tool_placement.h"

namespace wayup {
namespace {

// This many pushes are enough to settle in a corner, or in a pocket that the cutter fills.
constexpr int kPushes = 4;
constexpr int kNosePushes = 10;  // A nose may also have to rise, and to settle in a fillet.
// A cutter misses a corner of a ten-sided hole by this many radii.
constexpr double kFacetCorner = 0.06;
constexpr double kGentle = 4;  // This is a slope's run over its rise.
// This is the sine of the least slope that a tool slides along.
constexpr double kLeastSlide = 0.1;
// A drill's radius is within this many millimetres of its hole's.
constexpr double kSameBore = 0.026;
// A chamfer mill's cone is within this angle of a facet that it cuts.
constexpr double kSameSlope = 2 * kPi / 180;
// A chamfer mill tries to touch at these fractions of its radius.
constexpr std::array kAlongCone{0.5, 0.2, 0.8, 0.05, 1.0, 0.0};

}  // namespace

ToolPlacement::ToolPlacement(const Workpiece& part, const Vec3& direction, const Grip* grip,
                             bool with_part)
    : frame(Frame::around(direction)), part_(part) {
  const Vec3& origin = part.solid.origin;
  if (with_part) drop_cutters_.emplace_back(part.solid, origin, frame, part.is_closed);
  if (grip && grip->fixture) drop_cutters_.emplace_back(*grip->fixture, origin, frame, false);
}

std::optional<Vec3> ToolPlacement::nearest(const Vec3& centre, double radius, double level) const {
  std::optional<Vec3> found;
  for (const DropCutter& drop_cutter : drop_cutters_) {
    if (const auto q = drop_cutter.nearest(centre, radius, level))
      found = q, radius = norm(*q - centre);
  }
  return found;
}

double ToolPlacement::top(const Vec3& centre, double radius, double floor) const {
  for (const DropCutter& drop_cutter : drop_cutters_)
    floor = drop_cutter.top(centre, radius, floor);
  return floor;
}

std::optional<ToolPlacement::Obstacle> ToolPlacement::obstacle(const Vec3& centre, double tip,
                                                               const Tool& tool) const {
  for (const auto& [radius, bottom] :
       {std::pair(tool.radius, tool.nose_height()), std::pair(tool.shank_radius, tool.flute),
        std::pair(tool.holder_radius, tool.length)}) {
    const bool is_above_cutter = radius <= tool.radius && bottom > tool.nose_height();
    if (bottom == kInfinity || is_above_cutter) continue;
    const double clearance = std::max(radius - kToolTolerance, part_.solid.rounding);
    if (const auto q = nearest(centre, clearance, tip + bottom + kToolTolerance))
      return Obstacle{*q, clearance};
  }
  return std::nullopt;
}

std::optional<Vec3> ToolPlacement::place(const Spot& spot, const Tool& tool) const {
  const Vec3 p = frame.local(spot.point);
  if (tool.radius == 0) return p;
  if (tool.kind == Tool::Kind::kChamfer) return place_cone(spot, tool);
  if (is_drilled(spot, tool) != (tool.kind != Tool::Kind::kMill)) return std::nullopt;
  if (tool.kind != Tool::Kind::kMill) return place_drill(spot, tool);
  if (tool.corner_radius == 0) return place_flat(spot, tool);
  return settle(spot, p - tool.touching(frame.local(part_.normals[spot.facet])), tool);
}

/// A hole that the cutter does not fit in is drilled, and so is any hole's cone. A real drill makes
/// the wall of its own hole, and the cone within that.
bool ToolPlacement::is_drilled(const Spot& spot, const Tool& tool) const {
  if (part_.hole_of[spot.facet] < 0) return false;
  const Bore& hole = part_.holes[part_.hole_of[spot.facet]];
  const Vec3 normal = frame.local(part_.normals[spot.facet]);
  const bool is_floor = norm(flattened(normal)) <= kSloping;
  if (tool.kind == Tool::Kind::kDrill) {
    return !is_floor && std::abs(hole.radius - tool.radius) <= kSameBore &&
           norm(hole.clear.radial(spot.point)) <= hole.radius + kSameBore;
  }
  return (!is_floor && normal.z > kSloping) || hole.clear.radius <= tool.radius + kToolTolerance;
}

/// The drill stands on the hole's axis, and is as wide as the hole is at the spot.
std::optional<Vec3> ToolPlacement::place_drill(const Spot& spot, const Tool& tool) const {
  const Cylinder& hole = part_.holes[part_.hole_of[spot.facet]].clear;
  const Vec3 p = frame.local(spot.point), out = frame.local(hole.radial(spot.point));
  const bool is_wall = frame.local(part_.normals[spot.facet]).z <= kSloping;
  Tool drill = tool;
  drill.radius = (is_wall ? hole.radius : norm(out) * (1 - kFacetCorner)) - kToolTolerance;
  const Vec3 centre = flattened(p - out);
  if (obstacle(centre, p.z, drill)) return std::nullopt;
  return Vec3{centre.x, centre.y, p.z};
}

std::optional<Vec3> ToolPlacement::place_cone(const Spot& spot, const Tool& tool) const {
  // A cylinder that lies on its side has a strip of every slope, and none of them is a chamfer.
  if (part_.is_cylinder[part_.surface_of[spot.facet]]) return std::nullopt;
  const Vec3 p = frame.local(spot.point), normal = frame.local(part_.normals[spot.facet]);
  const double slope = std::atan2(norm(flattened(normal)), normal.z);
  if (std::abs(slope - std::atan(tool.rise)) > kSameSlope) return std::nullopt;
  const Vec3 to_tip = (unit(flattened(normal)) - Vec3{0, 0, tool.rise}) * tool.radius;
  for (const double fraction : kAlongCone) {
    if (const auto tip = settle(spot, p + to_tip * fraction, tool)) return tip;
  }
  return std::nullopt;
}

/// Moves a shaped end out of each obstacle in turn, for as long as it touches the spot.
std::optional<Vec3> ToolPlacement::settle(const Spot& spot, Vec3 tip, const Tool& tool) const {
  const Vec3 p = frame.local(spot.point), normal = frame.local(part_.normals[spot.facet]);
  tip = tip + normal * kToolTolerance;
  for (int push = 0; push <= kNosePushes && tool.gap(p - tip) <= kNoseTolerance; ++push) {
    const auto way_out = shove(tip, tool);
    if (!way_out) return tip;
    if (is_zero(*way_out)) break;
    // It keeps its touch by sliding along the facet, unless the way out is straight off it.
    const Vec3 out = unit(*way_out), along = out - normal * dot(out, normal);
    tip = tip + (norm(along) > kLeastSlide ? along / dot(along, along) : out) * norm(*way_out);
  }
  return std::nullopt;
}

/// Returns the least move that takes a shaped tool out of one thing that it is in. Zero is for no
/// way out.
std::optional<Vec3> ToolPlacement::shove(const Vec3& tip, const Tool& tool) const {
  const Vec3 centre = flattened(tip);
  if (const auto met = obstacle(centre, tip.z, tool))
    return met->point == centre ? Vec3{0, 0, 0} : met->pushed(centre) - centre;
  for (const DropCutter& drop_cutter : drop_cutters_) {
    if (const auto q = drop_cutter.intruder(tool, tip))
      return tool.outward(*q) * (tool.gap(*q) + kToolTolerance / 2);
  }
  return std::nullopt;
}

std::optional<Vec3> ToolPlacement::place_flat(const Spot& spot, const Tool& tool) const {
  const Vec3 p = frame.local(spot.point), normal = frame.local(part_.normals[spot.facet]);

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
      flattened(frame.local(part_.holes[part_.hole_of[spot.facet]].clear.radial(spot.point)));
  const Vec3 inward = out / -(norm(out) + kTiny), clear = p + inward * (kFacetCorner * tool.radius);
  return push_out(clear, flattened(clear) + inward * tool.radius, tool);
}

/// Moves the centre straight away from each obstacle in turn, as far as the spot allows.
std::optional<Vec3> ToolPlacement::push_out(const Vec3& p, Vec3 centre, const Tool& tool) const {
  for (int push = 0; push <= kPushes; ++push) {
    const auto met = obstacle(centre, p.z, tool);
    if (!met) return Vec3{centre.x, centre.y, p.z};
    const bool is_enclosed = norm(met->point - flattened(p)) + tool.radius < met->clearance;
    if (met->point == centre || is_enclosed) break;
    centre = met->pushed(centre);
    const Vec3 out = centre - flattened(p);
    if (norm(out) > tool.radius) centre = flattened(p) + unit(out) * tool.radius;
  }
  return std::nullopt;
}

/// It jumps past all that each obstacle rules out.
std::optional<Vec3> ToolPlacement::walk_around(const Vec3& p, double distance, double from,
                                               double to, const Tool& tool) const {
  const double least_step = kToolTolerance / distance / 2;
  for (double angle = from; angle <= to;) {
    const Vec3 centre = flattened(p) + Vec3{std::cos(angle), std::sin(angle), 0} * distance;
    const auto met = obstacle(centre, p.z, tool);
    if (!met) return Vec3{centre.x, centre.y, p.z};
    const Vec3 q = met->point - flattened(p);
    const double cosine = (distance * distance + dot(q, q) - met->clearance * met->clearance) /
                          (2 * distance * norm(q) + kTiny);
    if (cosine <= -1) break;
    const double ahead = std::remainder(std::atan2(q.y, q.x) - angle, 2 * kPi);
    angle += std::max(0.0, ahead + std::acos(std::min(cosine, 1.0))) + least_step;
  }
  return std::nullopt;
}

}  // namespace wayup
