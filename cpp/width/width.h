// This file finds the width of a point set (Houle and Toussaint; Schwerdt, Smid, Majhi and
// Janardan).
#pragma once

#include <vector>

#include "core/hull.h"

namespace wayup {

/// This is two features of the hull that lie on parallel supporting planes.
struct AntipodalPair {
  bool has_facet;
  int first;   ///< This is a facet, or else an edge.
  int second;  ///< This is a vertex, or else an edge.
};

struct Width {
  struct Optimum {
    /// This is in lowest terms, with its last non-zero coordinate positive.
    ExactDirection direction;
    AntipodalPair pair;
  };
  Rational squared;
  std::vector<Optimum> optima;  ///< There is one for each axis, and they are sorted.
  /// This counts the edge pairs whose dual arcs cross in their interiors, which is the paper's k.
  std::int64_t edge_pairs = 0;
};

// Both need a hull of dimension 3, and give identical results.

/// Follows each dual arc across the mirrored Gaussian map by hull adjacency. Linear memory.
Width width_by_walk(const Hull& hull);

/// This is the papers' method, which overlays the Gaussian map with its mirror image.
Width width_by_sweep(const Hull& hull);

}  // namespace wayup
