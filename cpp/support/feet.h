// This file finds what rests on the bed, and how well a part stands on it.
#pragma once

#include <vector>

#include "core/convex.h"
#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

struct Feet {
  double area = 0;
  double flat_area = 0;  ///< This part of that is level to a tenth of a degree.
  std::vector<Vec3> corners;
};

/// Returns the parts of overhanging facets that lie within `on_bed`, whose normal points down.
Feet feet_on(const Solid& solid, const HalfSpace& on_bed, const SupportRule& rule);

/// This describes the convex hull of the feet.
struct Footing {
  double height, bed_area, flat_area;
  double footprint;   ///< This is the hull's area.
  double stance;      ///< This is its least width.
  double tip_margin;  ///< The centre of mass is this far inside it. It is negative outside.
};

/// `extremes` are the vertices of the solid's hull, in the solid's coordinates.
/// The rule must have a bed.
Footing footing(const Solid& solid, std::span<const Vec3> extremes, const Vec3& up,
                const SupportRule& rule);

}  // namespace wayup
