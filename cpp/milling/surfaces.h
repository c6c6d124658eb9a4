// This file finds the true surfaces of a part: those that its CAD file names, or else flat patches
// and cylinders.
#pragma once

#include "mesh/connectivity.h"
#include "milling/cylinder.h"

namespace wayup {

/// The values are those of wayup._base.marks.
enum class SurfaceKind : int { kOther, kPlane, kCylinder };

struct Surface {
  SurfaceKind kind;
  Cylinder cylinder;  ///< Its point is at one end. A plane has only the axis, which is its normal.
  double length = 0;  ///< This is measured along the axis.
  double turn = 0;    ///< It covers this many radians about the axis.
  double sag = 0;     ///< This is the furthest that its facets lie from it.
  bool is_concave = false;

  bool is_hole() const {
    constexpr double kClosed = 2 * kPi - 1e-3;  // A crack may be this wide.
    return is_concave && turn > kClosed;
  }
};

/// This is what a CAD file says of each facet. A face of 0 means nothing.
struct CadFaces {
  std::span<const int> face, kind;
  std::span<const Vec3> axis;
};

struct Surfaces {
  static constexpr int kNone = -1;

  Surfaces(const Solid& solid, const Connectivity& connectivity, const CadFaces& cad);

  std::vector<Surface> all;
  std::vector<int> of_facet;
  std::vector<int> hole_of_facet;  ///< This has the hole whose wall, cone or floor it is, or kNone.
};

}  // namespace wayup
