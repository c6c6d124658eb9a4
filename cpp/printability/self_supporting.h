// This file finds which overhangs a filament printer makes without supports.
//
// A patch is a connected piece of overhang (patches.h). An edge of its rim is an anchor where the
// surface goes on downward in a wall that is thick enough to print and is no island, or meets the
// bed. So is the edge of a prop (anchors.h). A point of the patch is self-supporting if
//  1. the part or the bed is within kLayer below it, unless its whole body floats; or
//  2. a straight line within the patch reaches an anchor within `ledge`, less the anchor's debt; or
//  3. a straight line through it, at most `bridge` long, has an anchor at both ends, and either
//     lies in one layer or crosses the crown of a narrow round hole.
// An anchor counts only if it is at most kLayer higher than the point.
//
// An anchor on a step owes what the brink beneath it stands out by, less what its riser repays. So
// ledges add up. One that owes more than `ledge` holds no bridge, and one over a brink that is
// propped or bridged owes nothing.
#pragma once

#include <vector>

#include "printability/islands.h"
#include "printability/patches.h"

namespace wayup {

/// This is what is wrong with one patch, or with a cluster of neighbouring ones. Areas are in mm².
struct Trouble {
  double area = 0;      ///< This area is not self-supporting.
  double far_area = 0;  ///< This part of that is too far from any anchor to stay up.
  /// This is the area that is bridged, if no one direction bridges all of it.
  double crossed_area = 0;
  /// This is the area that is bridged, if one direction does so only by ending on a prop.
  double propped_area = 0;
  double lowest = kInfinity, highest = -kInfinity;  ///< These are the levels that all those span.

  void add(const Trouble& other);
};

struct Unsupported {
  std::vector<Trouble> troubles;  ///< Only the patches that have any trouble are listed.
  double longest_bridge = 0;
};

class Overhang {
 public:
  Overhang(const Basins& basins, const Islands& islands, const Connectivity& connectivity,
           Spans spans);

  /// Measures with enough samples that their noise is within 5% + 1 mm².
  Unsupported measure() const;
  /// Returns the area that is not self-supporting, from about this many samples. It is for choosing
  /// a pose, so it leaves out a body that only wants lowering onto the bed.
  double estimate(int samples) const;
  /// Says whether a point of a facet needs no support. It is in the pose's coordinates.
  bool is_self_supporting(int facet, const Vec3& p) const;

 private:
  enum class Hold { kLedge, kProp, kBridge, kNothing };
  struct Sample {
    Vec3 point;
    double weight;
    int patch;
    Hold hold = Hold::kNothing;
  };

  void settle_debts();
  bool is_propped(const Patch& patch, const Vec3& p) const;
  /// Raises `longest_bridge` if the point relies on a longer one.
  Hold hold_of(const Patch& patch, const Vec3& p, double& longest_bridge, int& hint) const;

  /// Returns a sample for every `cell` of area, patch by patch, of those that are `chosen`.
  std::vector<Sample> sample(const std::vector<char>& chosen, double cell,
                             double& longest_bridge) const;
  Trouble trouble_of(std::span<const Sample> samples) const;
  bool has_one_direction(std::vector<Sample> bridged, Props props) const;

  const PosedSolid& pose_;
  Spans spans_;
  double far_;  // A point that stands out further than this falls.
  Patches patches_;
  double area_ = 0;
};

}  // namespace wayup
