// This file gives a quick lower bound on contact area that counts the part's own shadow.
//
// This and the proof (proof.h) both split the sphere's cells, lowest first, but they are two
// searches. Every pose on supports gets this one, so it must be cheap. It counts shadow by area,
// without saying where it falls, which tells in cells too wide for any beam to be blocked; a cell
// needs no memory; and it stops for good at a pixel's size. The proof names each piece in contact,
// which tells only in narrow cells, and carries those pieces from cell to cell. The two counts
// cannot be added, since they may be of the same surface. So the proof starts from this bound as a
// floor.
#pragma once

#include "mesh/solid.h"
#include "support/rule.h"

namespace wayup {

/// Returns a bound on overhang plus front area over all directions, for a watertight solid on
/// supports with no self-intersections. `least` is its least overhang. It refines until it reaches
/// `goal` or has looked at `cells` cells.
///
/// Columns that reach the bed do not overlap in projection, so they cover at most the silhouette.
/// The rest land on the part: front area >= projected overhang - silhouette.
double contact_bound(const Solid& solid, const SupportRule& rule, double least, double goal,
                     int cells);

}  // namespace wayup
