// This file finds the arc that touches the most regions, and every set of regions that one arc can
// touch.
//
// An arc can be moved, losing no region, until it starts on an edge (the paper's Lemma 1), unless
// no region has an edge. So the edges are searched one by one.
#pragma once

#include "arc/scene.h"

namespace wayup {

struct TouchingArc {
  TangentFrame from;
  std::vector<int> regions;  ///< These are in ascending order.
};

struct TouchingArcs {
  std::vector<TouchingArc> found;
  bool complete;  ///< This is false if time or effort ran out, and better arcs may exist.
  double effort;  ///< This counts the patches and arcs that maximal_sets() looked at.
};

/// Finds one arc, the same for any number of threads.
TouchingArcs maximal_arc(const ArcScene& scene, double seconds);

/// Finds an arc for each set of regions that is not within another arc's. Unlike a
/// limit on time, one on effort gives the same result on any machine.
TouchingArcs maximal_sets(const ArcScene& scene, double seconds, double effort);

}  // namespace wayup
