// Crests say how far each node of a solid's BVH reaches along the normals that most facets share.
//
// On a rotated part, the boxes of the walls around a flat all rise above it. Without crests, each
// of a fan's thousands of wedges would be tried against thousands of walls.
#pragma once

#include "mesh/solid.h"

namespace wayup {

class Crests {
 public:
  /// There are none, and nothing is ruled out, unless the solid's boxes are crowded.
  Crests(const Solid& solid, std::span<const Vec3> normals);

  /// Says whether all of the node is at most at `level` along the facet's normal.
  bool lie_under(int node, int facet, double level) const {
    return !row_of_.empty() && row_of_[facet] >= 0 && reaches_[row_of_[facet]][node] <= level;
  }

 private:
  std::vector<int> row_of_;
  std::vector<std::vector<double>> reaches_;
};

}  // namespace wayup
