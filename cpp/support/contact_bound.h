// A lower bound on contact area that counts the part's own shadow.
#pragma once

#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

/// A bound on overhang plus front area over all directions, for a lifted, closed solid that does
/// not cross itself. `least` is its least overhang. It refines until it reaches `goal` or has
/// looked at `cells` cells.
///
/// Columns that reach the bed do not overlap in projection, so they cover at most the silhouette.
/// The rest land on the part: front area >= projected overhang - silhouette.
double contact_bound(const Solid& solid, const SupportRule& rule, double least, double goal,
                     int cells);

}  // namespace wayup
