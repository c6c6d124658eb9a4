// This file cuts a posed solid at even levels, and follows each cut round its loops.
#pragma once

#include <vector>

#include "mesh/connectivity.h"

namespace wayup {

/// This is a solid's vertices with `up` along z, and the lowest at z = 0.
struct Standing {
  Standing(const Solid& solid, const Vec3& up);

  Triangle triangle(int facet) const { return corners(vertices, solid.facets[facet]); }
  Vec3 in_solid(const Vec3& p) const { return frame.world({p.x, p.y, p.z + bed}); }

  const Solid& solid;
  Frame frame;
  std::vector<Vec3> vertices;
  double bed = kInfinity, height = 0;
};

/// The solid is on its left. The last point is the first again, unless the mesh is open there.
using Contour = std::vector<Vec3>;

/// Returns the contours in the middle of each of `count` even bands, from the bottom up.
std::vector<std::vector<Contour>> contours_of(const Standing& part,
                                              const Connectivity& connectivity, int count);

}  // namespace wayup
