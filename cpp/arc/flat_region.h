// This file handles planar regions. The point (x, y) is the direction (x, y, 1), so the sphere's
// exact regions serve the plane too.
#pragma once

#include "sphere/region.h"

namespace wayup {

/// Returns the outline of a region within z > 0, in the plane z = 1.
inline Outline flat_outline(const Region& region) {
  Outline outline{
      {}, {kReference.x, kReference.y, 0}, false};  // The reference point is at infinity.
  const auto flatten = [](const ExactDirection& d) {
    return Vec3{Rational(Rational(d.x) / d.z).get_d(), Rational(Rational(d.y) / d.z).get_d(), 1};
  };
  for (const auto* arcs : {&region.boundary, &region.loose}) {
    for (const GreatArc& arc : *arcs) {
      const Vec3 a = flatten(arc.source), b = flatten(arc.target);
      const Vec3 left = norm(b - a) > 0 ? unit({a.y - b.y, b.x - a.x, 0}) : Vec3{0, 1, 0};
      outline.edges.push_back({a, b, {left.x, left.y, -dot(left, a)}, arcs == &region.boundary});
    }
  }
  return outline;
}

}  // namespace wayup
