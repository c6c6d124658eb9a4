// This file finds the directions in which one facet is in the way of another.
#pragma once

#include "access/visibility.h"

namespace wayup {

class Shadow {
 public:
  /// Finds the directions on a cube face for which Sight::obstacle could name `obstacle`.
  Shadow(const Sight& sight, int facet, const Triangle& base, int obstacle, int face,
         double grazing);

  /// If the shadow takes more than a sliver of `polygon`, appends the rest to `rest` and is true.
  bool subtract(const Polygon& polygon, std::vector<Polygon>& rest) const;

 private:
  using Sides = boost::container::small_vector<HalfSpace, 10>;
  /// These are its convex parts: where the prism runs along the direction, and where it leans out.
  /// There is a pair for the obstacle's front and, on an open mesh, a pair for its back.
  boost::container::small_vector<Sides, 2> parts_;
};

/// Says whether a tile's polygon is too narrow to matter, or its segment too short.
bool is_sliver(const Polygon& polygon);

}  // namespace wayup
