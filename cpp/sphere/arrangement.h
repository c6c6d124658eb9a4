// This file has CGAL compute the arrangement of great arcs, and hands it back as plain arrays.
#pragma once

#include <span>
#include <vector>

#include "sphere/great_arc.h"

namespace wayup {

struct Arrangement {
  /// This is an input arc that runs along an edge, with it or against it.
  struct Use {
    int arc;
    bool forward;
  };
  struct Edge {
    int source, target;
    int left, right;  ///< These are the faces on each side, seen from outside.
    std::vector<Use> uses;
  };
  struct Location {
    int dimension;  ///< This is 0 at a vertex, 1 inside an edge, and 2 inside a face.
    int index;
  };

  /// These are the arcs' ends and crossings, in lowest terms.
  std::vector<ExactDirection> vertices;
  std::vector<Edge> edges;
  int face_count = 0;
  std::vector<Location> locations;  ///< There is one for each query.

  /// Visits every face from `start`, calling step(edge, known face, new face) on reaching each.
  template <class Step>
  void spread(int start, Step&& step) const {
    std::vector<std::vector<int>> borders(face_count);
    for (int e = 0; e < std::ssize(edges); ++e) {
      borders[edges[e].left].push_back(e), borders[edges[e].right].push_back(e);
    }
    std::vector<bool> reached(face_count);
    std::vector<int> queue{start};
    reached[start] = true;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      for (const int e : borders[queue[i]]) {
        const int next = edges[e].left + edges[e].right - queue[i];
        if (reached[next]) continue;
        reached[next] = true;
        step(edges[e], queue[i], next);
        queue.push_back(next);
      }
    }
  }
};

/// Sweeps `arcs`, which may overlap but are not points, and locates `queries` among them. It is
/// exact.
Arrangement arrange(std::span<const GreatArc> arcs, std::span<const ExactDirection> queries = {});

}  // namespace wayup
