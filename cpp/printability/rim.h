// This file has the rim of a patch of overhang, seen from above, and the straight lines that reach
// its anchors.
#pragma once

#include <vector>

#include "mesh/bvh.h"
#include "support/posed_solid.h"

namespace wayup {

struct RimEdge {
  Vec3 from, to;  ///< The patch is on the left.
  bool is_anchor;
  bool is_prop = false;  ///< This anchor is the edge of something just below, inside the patch.
  /// An anchor's debt is how far it stands out already from anything that is held.
  double debt = 0;

  Vec3 run() const { return flattened(to - from); }
  /// Returns a level vector towards the patch, as long as the edge is when seen from above.
  Vec3 inward() const { return {from.y - to.y, to.x - from.x, 0}; }
  Box box() const { return {lower(from, to), upper(from, to)}; }

  /// Where what lies under an edge varies, it is looked at in this many pieces of about 1 mm.
  int piece_count() const;
  /// Returns piece `k` of `count` equal ones.
  RimEdge piece(int k, int count) const;
};

/// This says how far a printer spans between two anchors, and builds out from one.
struct Spans {
  double bridge, ledge;
};

/// A slicer does not see that a prop could anchor a bridge, so they can be passed over.
enum class Props { kAnchor, kPassedOver };

class Rim {
 public:
  /// `gradient` is the steepest rise over run in the patch, and `top` is its highest level.
  Rim(std::vector<RimEdge> edges, double gradient, double top, const PosedSolid& pose, Spans spans);

  const std::vector<RimEdge>& edges() const { return edges_; }

  void set_debt(int edge, double debt) { edges_[edge].debt = debt; }

  /// Returns the least of an anchor's debt plus the straight line to it from `p`, within the patch,
  /// or infinity if that is over `limit`. The search stops at any that is up to `enough`.
  double reach(const Vec3& p, double limit, double enough) const;

  /// Returns the shortest bridge through `p`, or infinity. The search starts at the line numbered
  /// `hint`, updates it, and stops at any span up to `enough`.
  double shortest_span(const Vec3& p, double enough, int& hint) const;

  /// Bridges are tried along this many lines.
  int line_count() const { return static_cast<int>(lines_.size()); }
  /// Returns the bridge through `p` along one of the lines, or infinity if it is over `limit`.
  double span_along(const Vec3& p, int line, double limit, Props props = Props::kAnchor) const;

 private:
  struct Exit {
    double distance;
    bool is_anchored;
    double drop = 0;  ///< The rim is this much lower there than the start of the line.
  };
  /// Returns where the line from `p` along a level unit vector leaves the patch, if that is within
  /// `limit`. With `only_anchors` it passes through the other edges, which is quicker.
  Exit exit(const Vec3& p, const Vec3& way, double limit, Props props,
            bool only_anchors = false) const;
  /// Says whether the roof stays in the layer of `p`, for this far along a level unit vector.
  bool stays_in_layer(const Vec3& p, const Vec3& way, double distance) const;
  /// Says whether the point between these two ends of a line is in the crown of a narrow round
  /// hole.
  bool is_in_narrow_arch(const Exit& ahead, const Exit& behind) const;
  void choose_lines();

  std::vector<RimEdge> edges_;
  double gradient_, top_;
  const PosedSolid* pose_;
  Spans spans_;
  Bvh bvh_;
  std::vector<Box> boxes_, anchor_boxes_;  // Both are flattened to z = 0.
  std::vector<Vec3> lines_;                // A bridge may run along any of these.
};

}  // namespace wayup
