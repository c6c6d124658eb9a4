// A drop cutter finds how far a tool can come down on a solid. In its frame, the tool comes down z.
#pragma once

#include "core/convex.h"
#include "mesh/solid.h"
#include "milling/tool.h"

namespace wayup {

class DropCutter {
 public:
  /// Points are taken from `origin`, in the mesh's own coordinates. The top of a watertight solid
  /// is made of the facets that face up, so its others are left out.
  DropCutter(const Solid& solid, const Vec3& origin, const Frame& frame, bool is_closed);

  /// Returns the point nearest to `centre`, as seen from above, of what is higher than `level`, if
  /// that is within `radius`. Both points have z = 0.
  std::optional<Vec3> nearest(const Vec3& centre, double radius, double level) const;

  /// Returns the point that is deepest in a shaped cutter, measured from the tip, if any is past
  /// the tolerance.
  std::optional<Vec3> intruder(const Tool& tool, const Vec3& tip) const;

  /// Returns the greatest height within `radius` of `centre`, or `floor` if that is more.
  double top(const Vec3& centre, double radius, double floor) const;

 private:
  const Solid& solid_;
  std::vector<Vec3> vertices_;
  // This has the box of each facet. It is empty for one that is not of the top.
  std::vector<Box> tops_;
  std::vector<Box> boxes_;
};

}  // namespace wayup
