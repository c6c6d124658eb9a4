// This file moves an arc away from the limits at which it was found, since a machinist has to hit
// it.
#pragma once

#include "arc/maximal.h"

namespace wayup {

/// Returns a nearby arc that touches at least the same regions, deeper in them and further from its
/// own ends. It is a seeded local search, and does not claim the greatest clearance.
TouchingArc add_clearance(const ArcScene& scene, const TouchingArc& touching);

}  // namespace wayup
