// This file closes the cracks that have no width, for programs that need every edge shared.
#pragma once

#include "mesh/solid.h"

namespace wayup {

/// Returns the facets, with open edges' vertices merged where they are within the solid's rounding,
/// and split where such a vertex lies on an open edge. No vertex is added or moved.
std::vector<Facet> close_cracks(const Solid& solid);

}  // namespace wayup
