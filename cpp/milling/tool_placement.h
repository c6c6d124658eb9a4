// This file finds where a tool that comes from one direction can stand, to touch a point of a part.
//
// A flat end is never better off below the point. So its tip is level with the point, and the
// question is plane: is there a centre within the cutter's radius of the point, at which the cutter
// misses all that is higher, and the shank and the holder all that is higher than their own ends?
//
// A shaped end starts tangent to the point, and is pushed out of whatever it enters.
#pragma once

#include "milling/drop_cutter.h"
#include "milling/grip.h"
#include "milling/workpiece.h"

namespace wayup {

/// A shaped end touches a point within this many millimetres: facets only come near a fillet.
inline constexpr double kNoseTolerance = 0.05;
/// A facet with less of its normal either way is no cone.
inline constexpr double kSloping = 0.01;

/// The points that it takes and gives are in its `frame`, but for spots.
class ToolPlacement {
 public:
  /// The grip may be null. Without `with_part`, only its fixture is in the way.
  ToolPlacement(const Workpiece& part, const Vec3& direction, const Grip* grip, bool with_part);

  /// Returns a place for the tip, at which the tool touches a spot that is seen.
  std::optional<Vec3> place(const Spot& spot, const Tool& tool) const;
  /// Says whether the spot is a drill's work, and not that of an end mill of this radius.
  bool is_drilled(const Spot& spot, const Tool& tool) const;
  /// Tries the tips at `distance` from `p`, between two angles, with a flat-ended tool.
  std::optional<Vec3> walk_around(const Vec3& p, double distance, double from, double to,
                                  const Tool& tool) const;

  /// Does as DropCutter::nearest, for the part and the fixture together.
  std::optional<Vec3> nearest(const Vec3& centre, double radius, double level) const;
  double top(const Vec3& centre, double radius, double floor) const;

  const Frame frame;

 private:
  /// An obstacle is a point that the tool's axis must keep `clearance` away from.
  struct Obstacle {
    Vec3 point;
    double clearance;

    Vec3 pushed(const Vec3& centre) const {
      return point + unit(centre - point) * (clearance + kToolTolerance / 2);
    }
  };

  /// Returns an obstacle to any of the tool but its nose.
  std::optional<Obstacle> obstacle(const Vec3& centre, double tip, const Tool& tool) const;
  std::optional<Vec3> place_drill(const Spot& spot, const Tool& tool) const;
  std::optional<Vec3> place_flat(const Spot& spot, const Tool& tool) const;
  std::optional<Vec3> place_cone(const Spot& spot, const Tool& tool) const;
  std::optional<Vec3> push_out(const Vec3& p, Vec3 centre, const Tool& tool) const;
  std::optional<Vec3> shove(const Vec3& tip, const Tool& tool) const;
  std::optional<Vec3> settle(const Spot& spot, Vec3 tip, const Tool& tool) const;

  const Workpiece& part_;
  std::vector<DropCutter> drop_cutters_;
};

}  // namespace wayup
