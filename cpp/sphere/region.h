// This file has closed regions of the sphere with exact Boolean operations.
#pragma once

#include <span>
#include <vector>

#include "sphere/great_arc.h"
#include "sphere/outline.h"

namespace wayup {

/// A region has areas, bounded by closed chains of arcs, together with loose arcs and points
/// outside them.
struct Region {
  std::vector<GreatArc> boundary;  ///< The inside is to the left.
  std::vector<GreatArc> loose;
  /// This says whether kReference is inside, which settles every other point.
  bool holds_reference = false;

  /// Returns a point, an arc, or the area to the left of a ring. Repeated neighbours count once.
  /// Throws std::invalid_argument on antipodal neighbours or a ring that meets itself.
  static Region from_ring(std::vector<ExactDirection> ring);
  /// Returns the union of convex counter-clockwise rings, each within a hemisphere.
  static Region from_convex(const std::vector<std::vector<ExactDirection>>& rings);

  /// Returns the closure of all that is outside the region's areas.
  Region outside() const;
  /// Returns the area in steradians.
  double area() const;
  Outline outline() const;
};

Region unite(std::span<const Region> regions);
Region intersect(const Region& a, const Region& b);

}  // namespace wayup
