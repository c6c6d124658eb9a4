// What rests on the bed, and how well a part stands on it.
#pragma once

#include <vector>

#include "core/convex.h"
#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

struct Feet {
  double area = 0;
  double flat_area = 0;  ///< Of that, what is level to a tenth of a degree.
  std::vector<Vec3> corners;
};

/// The parts of overhanging facets that lie within `on_bed`, whose normal points down.
Feet feet_on(const Solid& solid, const HalfSpace& on_bed, const SupportRule& rule);

/// The figures of the convex hull of the feet.
struct Footing {
  double height, bed_area, flat_area;
  double footprint;   ///< The hull's area.
  double stance;      ///< Its least width.
  double tip_margin;  ///< How far the centre of mass is inside it; negative outside.
};

/// `extremes` are the vertices of the solid's hull, in the solid's coordinates.
/// The rule must have a bed.
Footing footing(const Solid& solid, std::span<const Vec3> extremes, const Vec3& up,
                const SupportRule& rule);

}  // namespace wayup
