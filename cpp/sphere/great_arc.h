// This file has the exact primitives on unnormalised directions of Schwerdt, Smid, Majhi and
// Janardan, "Computing the Width of a Three-Dimensional Point Set: An Experimental Study".
#pragma once

#include <optional>

#include "core/exact.h"

namespace wayup {

/// This is the shorter arc between two directions in lowest terms, which are not antipodal. If they
/// are equal it is a point.
struct GreatArc {
  ExactDirection source, target;

  bool is_point() const { return source == target; }
  ExactDirection normal() const { return cross(source, target); }
};

/// Returns +1 if c is to the left of the great circle from a to b as seen from outside, -1 if it is
/// to the right, and 0 if it is on it.
inline int orientation(const ExactDirection& a, const ExactDirection& b, const ExactDirection& c) {
  return sgn(dot(cross(a, b), c));
}

/// Returns -1, 0 or +1 as `a` comes before, with or after `b`. A half-plane turns about the y axis
/// from -x through +z, and within it directions go by rising y. -y is first of all and +y is last.
int sweep_order(const ExactDirection& a, const ExactDirection& b);

/// Says whether the closed arc holds `p`.
bool contains(const GreatArc& arc, const ExactDirection& p);

/// Returns what two closed arcs share: nothing, a point, or an arc in the sense of `a`.
std::optional<GreatArc> intersection(const GreatArc& a, const GreatArc& b);

}  // namespace wayup
