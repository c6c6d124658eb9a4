// How much of each facet a tool cuts from some approaches, and why the rest is left.
#pragma once

#include "milling/approach.h"

namespace wayup {

/// A share of a facet that one approach cuts, or comes nearest to cutting.
struct Share {
  Spot spot;  ///< A point of it, if it is left.
  int approach;
  Outcome outcome;
  double area;
};

struct Coverage {
  std::vector<Share> shares;
  std::vector<double> least_lengths;  ///< For each approach, the tool length that its cuts need.
};

/// Each point of facets[i] goes to the first approach that cuts it, of those in row rows[i] of
/// `orders`. A row has one entry for each approach, and ends at a negative one.
///
/// Facets are split into cells about as wide as the cutter, and further where their corners differ.
Coverage measure_coverage(const Workpiece& part, std::span<const Approach> approaches,
                          const Tool& tool, std::span<const int> facets, std::span<const int> rows,
                          std::span<const int> orders);

}  // namespace wayup
