// The stroke that touches the most regions, and every set of regions that one stroke can touch.
//
// A stroke can be moved, losing no region, until it starts on an edge (the paper's Lemma 1), unless
// no region has an edge. So the edges are searched one by one.
#pragma once

#include "arc/scene.h"

namespace wayup {

struct Reach {
  Heading from;
  std::vector<int> regions;  ///< Ascending.
};

struct Reaches {
  std::vector<Reach> found;
  bool complete;  ///< False if time or effort ran out, and better strokes may exist.
  double effort;  ///< The patches and strokes that maximal_sets() looked at.
};

/// Finds one stroke, the same for any number of threads.
Reaches maximal_stroke(const Scene& scene, double seconds);

/// Finds a stroke for each set of regions that is not within another stroke's. Unlike a
/// limit on time, one on effort gives the same result on any machine.
Reaches maximal_sets(const Scene& scene, double seconds, double effort);

}  // namespace wayup
