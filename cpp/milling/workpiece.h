// A workpiece is a part, with what is known of the true surface under its facets.
#pragma once

#include "mesh/solid.h"
#include "milling/cylinder.h"

namespace wayup {

struct Bore {
  Cylinder clear;  ///< This is the widest cylinder that fits within the hole's facets.
  double radius;   ///< This is the true radius.
};

/// These are the rows of a matrix M. Coming from d, a tool meets a concave fillet if d.M.d is
/// negative.
using Bend = std::array<Vec3, 3>;

struct Workpiece {
  const Solid& solid;
  bool is_closed;
  double grazing_sine;
  std::vector<Vec3> normals;  ///< These are the normals of the true surface under each facet.
  std::vector<double> sags;   ///< This says how far each facet may lie from that.
  std::vector<int> hole_of;   ///< This has each facet's place in `holes`, or -1.
  std::vector<Bore> holes;
  std::vector<int> surface_of;   ///< This has each facet's place in `bends`.
  std::vector<Bend> bends;       ///< This is empty if a flat end may cut fillets.
  std::vector<int> is_cylinder;  ///< This has an entry for each surface.

  bool is_fillet(int facet, const Vec3& d) const {
    if (bends.empty()) return false;
    const Bend& m = bends[surface_of[facet]];
    return dot(d, {dot(m[0], d), dot(m[1], d), dot(m[2], d)}) < 0;
  }
};

/// A spot is a point of a facet, in the solid's coordinates.
struct Spot {
  int facet;
  Vec3 point;
};

}  // namespace wayup
