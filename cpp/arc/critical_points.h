// The critical points of Tang and Liu, "Maximal intersection of spherical polygons by an arc with
// applications to 4-axis machining", section 3.2.
#pragma once

#include <span>
#include <vector>

#include "arc/space.h"

namespace wayup {

/// A stroke that starts `shift` along a base line, at `angle` to it.
struct Placement {
  double shift, angle;
};

/// Lists the placements with |shift| <= reach at which a stroke starts or stops touching some of
/// `edges`. Shift 0 is at `base`.
///
/// The placements that touch a given set of closed regions form a closed set. Its point of least
/// shift is at an end of the base edge or at a critical point, and at a bounding angle there unless
/// every angle will do. So the best stroke is among these, even where it exists nowhere else.
/// `any_angle` is tried wherever every angle might do.
std::vector<Placement> critical_placements(Space space, const Heading& base, double reach,
                                           double length, std::span<const Stroke* const> edges,
                                           double any_angle);

}  // namespace wayup
