// This file gives the convex hull as a polytope, with coplanar triangles merged and only extreme
// points kept.
#pragma once

#include <vector>

#include "core/point_set.h"

namespace wayup {

struct Hull {
  /// Seen from outside, the facet `left` lies to the left of from -> to.
  struct Edge : Chord {
    int left, right;
  };
  /// This is one end of an edge, seen from the other.
  struct Link {
    int vertex, edge;
  };
  /// A facet's outward normal is cross(first, second).
  struct Span {
    Chord first, second;
  };

  /// Below 3, the vertices are an affine basis of the input and there are no edges or facets.
  int dimension;
  PointSet vertices;
  std::vector<int> source;  ///< This has each vertex's index in the input, in ascending order.
  std::vector<Edge> edges;
  std::vector<int> rings, ring_starts;
  std::vector<Link> links;
  std::vector<int> link_starts;

  int facet_count() const { return ring_starts.empty() ? 0 : std::ssize(ring_starts) - 1; }
  /// Returns a facet's vertices, counter-clockwise from outside.
  std::span<const int> ring(int facet) const {
    return {rings.data() + ring_starts[facet], rings.data() + ring_starts[facet + 1]};
  }
  std::span<const Link> around(int vertex) const {
    return {links.data() + link_starts[vertex], links.data() + link_starts[vertex + 1]};
  }
  Span span(int facet) const {
    const auto r = ring(facet);
    return {{r[0], r[r.size() / 3]}, {r[0], r[2 * r.size() / 3]}};
  }
  ExactPoint exact_normal(int facet) const {
    return cross(vertices.exact(span(facet).first), vertices.exact(span(facet).second));
  }
};

enum class HullMethod { kQuickhull, kCgal };

/// Returns the exact hull of at least one point.
Hull convex_hull(const PointSet& points, HullMethod method = HullMethod::kQuickhull);

}  // namespace wayup
