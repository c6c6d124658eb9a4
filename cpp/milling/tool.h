// A Tool is a cutter on its shank, in its holder. In its frame the tip is the origin, and it stands
// along z.
#pragma once

#include "mesh/facet.h"

namespace wayup {

/// The tool is shrunk by this many millimetres, so a cutter that exactly fits, fits.
inline constexpr double kToolTolerance = 0.01;

struct Tool {
  /// The values are those of wayup._milling.tools.kit.
  enum class Kind : int {
    kMill,     ///< This is a flat, bull-nose or ball end mill. A radius of 0 is a line.
    kChamfer,  ///< It cuts only slopes that match its cone.
    kDrill,    ///< It cuts only holes of its own size.
    /// This stands for the drills for all that is too small for an end mill of this radius.
    kAnyDrill,
  };

  Kind kind;
  double radius, length, holder_radius;
  double flute, shank_radius;  ///< The shank starts at the top of the flutes.
  double corner_radius;
  bool is_for_curves;  ///< A flat end mill of the kit does as well on walls and floors.
  double rise;         ///< A chamfer mill's cone rises this much for each millimetre from its axis.

  /// Above this, the cutter has its whole radius.
  double nose_height() const { return corner_radius + radius * rise; }
  Tool endless() const;
  Tool flat_ended() const;
  /// Says whether both are end mills, and the other's cutter fits in this one wherever they touch.
  bool is_bulkier_than(const Tool& other) const;

  /// Returns how far `q` is outside the cutter, which is negative inside. It is convex in `q`, and
  /// falls as `q` rises or nears the axis.
  double gap(const Vec3& q) const;
  /// Returns the unit direction in which `gap` grows fastest.
  Vec3 outward(const Vec3& q) const;
  /// Returns the point of the nose that would first touch a plane with this unit normal.
  Vec3 touching(const Vec3& normal) const;
  /// Returns the point of the triangle with the least gap.
  Vec3 deepest(const Triangle& t) const;
};

}  // namespace wayup
