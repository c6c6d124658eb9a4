// This file finds the critical points of Tang and Liu, "Maximal intersection of spherical polygons
// by an arc with applications to 4-axis machining", section 3.2.
#pragma once

#include <span>
#include <vector>

#include "arc/space.h"

namespace wayup {

/// This is an arc that starts `shift` along a base line, at `angle` to it.
struct ArcPosition {
  double shift, angle;
};

/// Lists the positions with |shift| <= reach at which an arc starts or stops touching some of
/// `edges`. Shift 0 is at `base`.
///
/// The positions that touch a given set of closed regions form a closed set. Its point of least
/// shift is at an end of the base edge or at a critical point, and at a bounding angle there unless
/// every angle will do. So the best arc is among these, even where it exists nowhere else.
/// `any_angle` is tried wherever every angle might do.
std::vector<ArcPosition> critical_positions(Space space, const TangentFrame& base, double reach,
                                            double length, std::span<const Arc* const> edges,
                                            double any_angle);

}  // namespace wayup
