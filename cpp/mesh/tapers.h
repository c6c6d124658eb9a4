// Tapers are tighter bounds for a BVH of long thin facets, whose boxes all overlap.
//
// A node lies in the convex hull of two boxes, one around each end of its facets. For a fan, one of
// them is the single point at which its wedges meet.
#pragma once

#include "core/convex.h"
#include "mesh/bvh.h"

namespace wayup {

class Tapers {
 public:
  Tapers() = default;
  /// There are none, and nothing is ruled out, unless the facets' boxes are far larger than they.
  Tapers(const Bvh& bvh, std::span<const Box> box_of, std::span<const Vec3> vertices,
         std::span<const Facet> facets);

  bool empty() const { return ends_.empty(); }

  /// Says whether `side` is at most `slack` on all of the node.
  bool lie_behind(int node, const HalfSpace& side, double slack = 0) const {
    return !empty() &&
           std::max(ends_[node][0].reach(side.normal), ends_[node][1].reach(side.normal)) +
                   side.offset <=
               slack;
  }

  /// Says whether the line through `point` passes the node by more than `slack`.
  bool miss_line(int node, const Vec3& point, const Vec3& direction, double slack) const {
    if (empty()) return false;
    const Vec3 across = cross(direction, ends_[node][1].centre() - ends_[node][0].centre());
    const HalfSpace side = HalfSpace::through(point, across);
    const double gap = -slack * norm(across) - kTiny;
    return lie_behind(node, side, gap) || lie_behind(node, -side, gap);
  }

 private:
  std::vector<std::array<Box, 2>> ends_;
};

}  // namespace wayup
