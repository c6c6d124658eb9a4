// Where a part is held.
#pragma once

#include <optional>

#include "core/convex.h"
#include "mesh/solid.h"

namespace wayup {

struct Grip {
  /// The last `depth` of the solid along the unit direction `held`.
  Grip(const Solid& solid, const Vec3& held, double depth);

  bool holds(const Vec3& p) const { return within(p) > 0; }

  HalfSpace within;
  /// The walls of the part's section there, carried on outward. None if the section is empty.
  std::optional<Solid> fixture;
};

}  // namespace wayup
