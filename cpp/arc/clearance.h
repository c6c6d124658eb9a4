// Moving a stroke away from the limits at which it was found, since a machinist has to hit it.
#pragma once

#include "arc/maximal.h"

namespace wayup {

/// A nearby stroke that touches at least the same regions, deeper in them and further from its own
/// ends. It is a seeded local search, and does not claim the greatest clearance.
Reach add_clearance(const Scene& scene, const Reach& reach);

}  // namespace wayup
