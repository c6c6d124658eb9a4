// This file finds the overhang of a pose in connected pieces, each with its border.
#pragma once

#include <vector>

#include "printability/islands.h"
#include "printability/rim.h"

namespace wayup {

/// This is a triangle of overhang, in the pose's coordinates.
struct Shingle {
  Triangle corners;
  double area;
};

/// A sheet is a set of overhanging facets that share edges, or a chain of hanging edges as a strip
/// one line wide.
struct Sheet {
  struct Border {
    RimEdge edge;
    /// This is the lowest that the surface beyond an anchor gets, by going down. It is minus
    /// infinity for one that needs no closer look.
    double bottom;
  };

  std::vector<Shingle> shingles;
  std::vector<Border> borders;
  double gradient = 0;  ///< This is the steepest rise over run.
  bool is_strip = false;
  bool floats = false;  ///< Its whole body is off the bed, so that nothing props it.
};

struct Sheets {
  static constexpr int kNone = -1;

  Sheets(const Basins& basins, const Connectivity& connectivity, const Islands& islands);

  std::vector<Sheet> all;
  /// This has each facet's sheet. It is kNone for one that does not overhang, or is on the bed.
  std::vector<int> of_facet;
};

}  // namespace wayup
