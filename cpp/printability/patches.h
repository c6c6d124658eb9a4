// A patch is made of sheets of overhang, joined and linked by what lies just beneath their anchors.
//
// The surface goes down from an anchor, but perhaps only a little way, to the free edge of a lower
// sheet: its brink. If the riser between them is under kShallowStep, both may be in one layer, and
// so in one patch. If it is under kRecovery, it is a step, and the anchor is only as good as the
// brink.
#pragma once

#include <vector>

#include "printability/sheets.h"

namespace wayup {

/// After rising this many millimetres, a wall is sound again whatever it started on.
inline constexpr double kRecovery = 1.5;
/// Patches within this many millimetres of each other sag or fall as one.
inline constexpr double kNeighbouring = 1;

struct Patch {
  std::vector<Shingle> shingles;
  double area;
  bool floats;
  Rim rim;
};

/// A step is an anchor that stands on the brink of a lower patch. Its debt is infinite until it is
/// set.
struct Step {
  int patch, edge;
  double level;
  int lower_patch;
  Vec3 brink;
  Vec3 inward;  ///< This is a level unit vector, from the brink into its patch.
  /// A riser at the overhang limit would build out this much further than this one.
  double repaid;
};

struct Patches {
  Patches(Sheets sheets, const PosedSolid& pose, Spans spans);

  /// Labels the `chosen` patches from 0 up, with one label for those that are neighbours.
  std::vector<int> clusters_of(std::span<const int> chosen) const;

  std::vector<Patch> all;
  std::vector<int> of_facet;  ///< This has each facet's patch, or Sheets::kNone.
  std::vector<Step> steps;    ///< These are in order, with the lowest first.
};

}  // namespace wayup
