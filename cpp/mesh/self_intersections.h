// This file finds a surface's self-intersections. It only detects them; manifold3d unites the
// bodies.
//
// CGAL's test for self-intersection is exact, so it reports what rounding has done to a sound part,
// and it pairs off every two facets of a fan. This one runs on each mesh that is measured.
#pragma once

#include "mesh/solid.h"

namespace wayup {

struct SelfIntersections {
  bool within_a_shell = false;    ///< An edge passes through a facet, by more than the rounding.
  bool between_shells = false;    ///< The same is so between two shells.
  bool shells_may_touch = false;  ///< If so, they may overlap with flush sides.
};

/// `shell_of_facet` is empty if there is one shell.
SelfIntersections find_self_intersections(const Solid& solid, std::span<const int> shell_of_facet);

/// Says whether some facet lies against this piece of `facet`, face to face, to the solid's
/// rounding.
bool is_covered(const Solid& solid, int facet, const Triangle& piece);

/// Says whether that is so of any facet. The solid then has a crack, or a skin, with no thickness.
bool has_flush_facets(const Solid& solid);

}  // namespace wayup
