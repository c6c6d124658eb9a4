// The overhang of a pose in connected pieces, each with its border.
#pragma once

#include <vector>

#include "printability/basins.h"
#include "printability/rim.h"

namespace wayup {

/// A triangle of overhang, in the pose's coordinates.
struct Shingle {
  Triangle corners;
  double area;
};

/// Overhanging facets that share edges; or a chain of hanging edges, as a strip one line wide.
struct Sheet {
  struct Border {
    RimEdge edge;
    /// The lowest that the surface beyond an anchor gets, by going down. For one that needs no
    /// closer look, minus infinity.
    double bottom;
  };

  std::vector<Shingle> shingles;
  std::vector<Border> borders;
  double gradient = 0;  ///< The steepest rise over run.
  bool is_strip = false;
  bool floats = false;  ///< Its whole body is off the bed, so that nothing props it.
};

struct Sheets {
  static constexpr int kNone = -1;

  /// `floats` is that of `Islands`.
  Sheets(const Basins& basins, const Connectivity& connectivity, std::span<const char> floats);

  std::vector<Sheet> all;
  std::vector<int> of_facet;  ///< kNone for a facet that does not overhang, or is on the bed.
};

}  // namespace wayup
