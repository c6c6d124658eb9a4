// This file measures how much of each facet a tool cuts from some approaches, and why the rest is
// left.
#pragma once

#include "milling/approach.h"

namespace wayup {

/// A fragment is a piece of a facet that one approach cuts, or comes nearest to cutting.
struct Fragment {
  Spot spot;  ///< This is a point of it, if it is left.
  int approach;
  int tool;  ///< This is the tool that cuts it, or Approach::kNone.
  Outcome outcome;
  double area;
};

/// A pass is what one tool does from one approach.
struct Pass {
  double least_length = 0;
  /// This is the lowest level of the points that it cuts, along the approach's direction.
  double lowest = kInfinity;
};

struct Coverage {
  std::vector<Fragment> fragments;
  std::vector<Pass> passes;  ///< For each approach, there is one for each tool.
};

/// This lists each facet to be cut, with the approaches and the tool that it prefers.
struct Orders {
  std::span<const int> facets, tools;
  /// Each facet has a row here, with an entry for each approach. It ends at a negative one.
  std::span<const int> approaches;
};

/// Each point goes to the first of its facet's approaches that cuts it.
///
/// Facets are split into cells about as wide as their tool, and further where their corners
/// differ.
Coverage measure_coverage(const Workpiece& part, std::span<const Approach> approaches,
                          std::span<const Tool> tools, const Orders& orders);

}  // namespace wayup
