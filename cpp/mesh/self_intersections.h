// Where a surface meets itself. This only asks; manifold3d unites the bodies that it finds.
//
// CGAL's test for self-intersection is exact, so it reports what rounding has done to a sound part,
// and it pairs off every two facets of a fan. This one runs on each mesh that is measured.
#pragma once

#include "mesh/solid.h"

namespace wayup {

struct SelfIntersections {
  bool within_a_shell = false;    ///< An edge passes through a facet, by more than the rounding.
  bool between_shells = false;    ///< Likewise.
  bool shells_may_touch = false;  ///< If so, they may overlap with flush sides.
};

/// `shell_of_facet` is empty if there is one shell.
SelfIntersections find_self_intersections(const Solid& solid, std::span<const int> shell_of_facet);

/// Whether some facet lies against this piece of `facet`, face to face, to the solid's rounding.
bool is_covered(const Solid& solid, int facet, const Triangle& piece);

/// Whether that is so of any facet: the solid has a crack, or a skin, with no thickness.
bool has_flush_facets(const Solid& solid);

}  // namespace wayup
