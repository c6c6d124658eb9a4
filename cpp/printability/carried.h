// Which overhangs a filament printer makes without supports.
//
// A patch is a connected piece of overhang. An edge of its rim is an anchor where the surface goes
// on downward, or meets the bed. A point of the patch is carried if
//  1. the part or the bed is within kLayer below it; or
//  2. a straight line within the patch reaches an anchor within `ledge`; or
//  3. a straight line through it, at most `bridge` long, has an anchor at both ends.
// An anchor counts only if it is at most kLayer higher than the point.
#pragma once

#include <vector>

#include "mesh/connectivity.h"
#include "printability/rim.h"
#include "support/posed_solid.h"

namespace wayup {

struct Spans {
  double bridge, ledge;
};

struct Unsupported {
  double overhang_area = 0;  ///< Of all the patches.
  double area = 0;           ///< What is not carried.
  double longest_bridge = 0;
};

class OverhangPatches {
 public:
  OverhangPatches(const PosedSolid& pose, const Connectivity& connectivity, Spans spans);

  /// From enough samples to be right to 5% + 1 mm².
  Unsupported measure() const;
  /// From about this many samples, and with no longest bridge.
  Unsupported estimate(int samples) const;
  /// Whether a point of a facet needs no support. It is in the pose's coordinates.
  bool is_carried(int facet, const Vec3& p) const;

 private:
  struct Patch {
    std::vector<int> facets;
    double area;
    Rim rim;
  };
  struct Tally {
    double area = 0, longest_bridge = 0;
  };

  void grow_patch(int seed, const Connectivity& connectivity);
  bool is_anchor(int facet, int beyond, const RimEdge& edge) const;
  bool is_propped(const Vec3& p) const;
  /// Raises `longest_bridge` if the point relies on a longer one.
  bool is_carried(const Patch& patch, const Vec3& p, double& longest_bridge, int& hint) const;
  /// Tallies each of `chosen` from a sample for every `cell` of its area.
  void sample(std::span<const int> chosen, double cell, double known_bridge,
              std::vector<Tally>& tallies) const;
  Unsupported total(const std::vector<Tally>& tallies) const;

  const PosedSolid& pose_;
  Spans spans_;
  std::vector<int> patch_of_;  // Of each facet, or one of the negative marks.
  std::vector<Patch> patches_;
  double area_ = 0;
};

}  // namespace wayup
