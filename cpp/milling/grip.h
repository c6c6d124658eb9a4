// A grip says where a part is held.
#pragma once

#include <optional>

#include "core/convex.h"
#include "mesh/solid.h"

namespace wayup {

struct Grip {
  /// Holds the last `depth` of the solid along the unit direction `held`.
  Grip(const Solid& solid, const Vec3& held, double depth);
  /// These jaws, with nothing to be cut past `level` along `held`. All are the mesh's coordinates.
  Grip(const Solid& solid, const Vec3& held, double level, std::span<const Vec3> vertices,
       std::span<const Facet> facets);

  bool holds(const Vec3& p) const { return within(p) > 0; }

  HalfSpace within;
  /// These are the jaws, or else the walls of the part's section, continued outward, if it has one.
  std::optional<Solid> fixture;
};

}  // namespace wayup
