// The rim of a patch of overhang, seen from above, and the straight lines that reach its anchors.
#pragma once

#include <vector>

#include "mesh/facet_tree.h"

namespace wayup {

struct RimEdge {
  Vec3 from, to;  ///< The patch is on the left.
  bool is_anchor;
};

class Rim {
 public:
  /// `gradient` is the steepest rise over run in the patch.
  Rim(std::vector<RimEdge> edges, double gradient);

  /// Whether a straight line within the patch, at most `reach` long, runs from `p` to an anchor.
  bool has_anchor_within(const Vec3& p, double reach) const;

  /// The shortest line through `p` with an anchor at both ends; infinite if over `limit`. The
  /// search starts at the line numbered `hint`, updates it, and stops at any span up to `enough`.
  double shortest_span(const Vec3& p, double limit, double enough, int& hint) const;

 private:
  struct Exit {
    double distance;
    bool is_anchored;
  };
  /// Where the line from `p` along a level unit vector leaves the patch, if that is within `limit`.
  /// With `only_anchors` it passes through the other edges, which is quicker.
  Exit exit(const Vec3& p, const Vec3& way, double limit, bool only_anchors = false) const;
  void choose_lines();

  std::vector<RimEdge> edges_;
  double gradient_;
  FacetTree tree_;
  std::vector<Box> boxes_, anchor_boxes_;  // Both flattened.
  std::vector<Vec3> lines_;                // Along which a bridge may run.
};

}  // namespace wayup
