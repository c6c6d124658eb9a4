// The surface of a posed solid as a landscape: its lowest points, and the passes between them.
//
// Going down from any vertex ends at a minimum, whose basin it is in. As the level rises, basins
// meet at passes. Islands and cups are both read off that order, with no slicing.
#pragma once

#include <optional>
#include <vector>

#include "mesh/connectivity.h"
#include "support/posed_solid.h"

namespace wayup {

struct Basins {
  struct Pass {
    double level;
    int first, second;
  };
  /// What lies straight under a minimum.
  struct Beneath {
    bool is_material;  ///< Then the minimum is the bottom of a pit; otherwise it is a tip.
    int basin;         ///< Of the surface that a tip hangs over, or kOutside.
  };
  static constexpr int kOutside = -1;

  Basins(const PosedSolid& pose, const Connectivity& connectivity);

  int count() const { return static_cast<int>(minima.size()); }
  double bottom(int basin) const { return pose.vertices[minima[basin]].z; }
  int lowest_corner(int facet) const;
  int of_facet(int facet) const { return of_vertex[lowest_corner(facet)]; }
  /// Casts a ray the first time that it is asked.
  Beneath beneath(int basin) const;

  const PosedSolid& pose;
  std::vector<int> minima;  ///< A vertex for each basin, lowest first.
  std::vector<int> of_vertex;
  std::vector<Pass> passes;  ///< Lowest first. Only those that join two groups of basins.

 private:
  mutable std::vector<std::optional<Beneath>> beneath_;
};

}  // namespace wayup
