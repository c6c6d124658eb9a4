// This file treats the surface of a posed solid as a landscape, with lowest points and passes
// between them.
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
  /// This is what lies straight under a minimum.
  struct Beneath {
    bool is_material;  ///< Then the minimum is the bottom of a pit; otherwise it is a tip.
    int basin;         ///< This is the basin of the surface that a tip hangs over, or kOutside.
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
  std::vector<int> minima;  ///< This has a vertex for each basin, with the lowest first.
  std::vector<int> of_vertex;
  /// These are the passes that join two groups of basins, with the lowest first.
  std::vector<Pass> passes;

 private:
  mutable std::vector<std::optional<Beneath>> beneath_;
};

}  // namespace wayup
