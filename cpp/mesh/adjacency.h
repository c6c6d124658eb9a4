// Which facets meet at each edge.
#pragma once

#include <vector>

#include "mesh/facet.h"

namespace wayup {

/// Half-edge 3f + k runs from corner k of facet f to the next corner.
inline int tail_of(std::span<const Facet> facets, int h) { return facets[h / 3][h % 3]; }
inline int head_of(std::span<const Facet> facets, int h) { return facets[h / 3][(h + 1) % 3]; }

inline bool is_collapsed(const Facet& f) { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0]; }

/// Returns, for each half-edge, the next one on the same edge, in a cycle. That is itself on an
/// open edge, and its twin on a manifold edge. Collapsed facets get -1.
std::vector<int> edge_cycles(std::span<const Facet> facets, int vertex_count);

inline bool is_manifold(const std::vector<int>& cycle, int h) {
  return cycle[h] >= 0 && cycle[h] != h && cycle[cycle[h]] == h;
}

/// Labels each facet with its piece of surface, where sharing a vertex connects.
std::vector<int> connected_shells(std::span<const Facet> facets, int vertex_count);

}  // namespace wayup
