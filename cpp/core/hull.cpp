#include "core/hull.h"

#include <utility>

#include "core/cgal_hull.h"
#include "core/disjoint_sets.h"
#include "core/invariant.h"
#include "core/parallel.h"
#include "core/quickhull.h"

namespace wayup {
namespace {

constexpr std::size_t kBlock = 1 << 16;  // A block of points stays in cache.

std::vector<int> index_range(std::size_t begin, std::size_t end) {
  std::vector<int> indices(end - begin);
  std::iota(indices.begin(), indices.end(), static_cast<int>(begin));
  return indices;
}

std::vector<int> corners_of(const std::vector<HullTriangle>& triangles) {
  std::vector<int> corners;
  for (const auto& t : triangles) corners.insert(corners.end(), t.corners.begin(), t.corners.end());
  std::sort(corners.begin(), corners.end());
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  return corners;
}

/// Returns a superset of the hull's vertices. For a large set, those are the vertices of each
/// block's hull.
std::vector<int> discard_interior(const PointSet& points) {
  const std::size_t count = points.size();
  if (count <= kBlock) return index_range(0, count);
  const std::size_t grain = range_count(count, range_count(count, kBlock));
  std::vector<std::vector<int>> kept(range_count(count, grain));
  parallel_ranges(count, grain, [&](std::size_t begin, std::size_t end) {
    const auto block = index_range(begin, end);
    const auto basis = affine_basis(points, block);
    kept[begin / grain] = basis.size() < 4 ? block : corners_of(quickhull(points, block, basis));
  });
  std::vector<int> all;
  for (const auto& block : kept) all.insert(all.end(), block.begin(), block.end());
  return all;
}

/// Returns the facet of each triangle.
std::vector<int> merge_coplanar(const PointSet& points, const std::vector<HullTriangle>& mesh) {
  DisjointSets facets(mesh.size());
  for (int t = 0; t < std::ssize(mesh); ++t) {
    checkpoint_at(t);
    const auto [a, b, c] = mesh[t].corners;
    for (const int other : mesh[t].across) {
      if (other < t) continue;
      for (const int d : mesh[other].corners) {
        if (d != a && d != b && d != c && points.triple_sign({a, b}, {a, c}, {a, d}) == 0) {
          facets.join(t, other);
        }
      }
    }
  }
  return facets.labels();
}

/// Fills in the rings and edges, in the numbering of `points`; returns which points are extreme.
std::vector<bool> trace_facets(const PointSet& points, const std::vector<HullTriangle>& mesh,
                               Hull& hull) {
  const std::vector<int> facet = merge_coplanar(points, mesh);
  std::vector<bool> extreme(points.size());
  hull.ring_starts = {0};
  // Each entry is a vertex, and the facet across the edge that it starts.
  std::vector<std::pair<int, int>> border;
  std::vector<std::pair<int, int>> first_edge(*std::max_element(facet.begin(), facet.end()) + 1);
  for (int t = 0; t < std::ssize(mesh); ++t) {
    for (int k = 0; k < 3; ++k) {
      if (facet[mesh[t].across[k]] != facet[t]) first_edge[facet[t]] = {t, k};
    }
  }
  for (int f = 0; f < std::ssize(first_edge); ++f) {
    border.clear();
    auto [t, k] = first_edge[f];
    do {
      border.push_back({mesh[t].corners[k], facet[mesh[t].across[k]]});
      k = (k + 1) % 3;
      const int pivot = mesh[t].corners[k];
      while (facet[mesh[t].across[k]] == f) {
        t = mesh[t].across[k];
        k = mesh[t].corners[0] == pivot ? 0 : mesh[t].corners[1] == pivot ? 1 : 2;
      }
    } while (std::pair(t, k) != first_edge[f]);
    // A point is extreme where the facet across the border changes.
    int previous = border.back().second;
    std::erase_if(border, [&](const auto& step) {
      return std::exchange(previous, step.second) == step.second;
    });
    std::rotate(border.begin(), std::min_element(border.begin(), border.end()), border.end());
    for (std::size_t i = 0; i < border.size(); ++i) {
      const auto [vertex, right] = border[i];
      extreme[vertex] = true;
      hull.rings.push_back(vertex);
      if (const int next = border[(i + 1) % border.size()].first; vertex < next)
        hull.edges.push_back({{vertex, next}, f, right});
    }
    hull.ring_starts.push_back(static_cast<int>(hull.rings.size()));
  }
  return extreme;
}

void link_vertices(Hull& hull) {
  hull.link_starts.assign(hull.source.size() + 1, 0);
  for (const auto& edge : hull.edges) ++hull.link_starts[edge.from], ++hull.link_starts[edge.to];
  std::partial_sum(hull.link_starts.begin(), hull.link_starts.end(), hull.link_starts.begin());
  hull.links.resize(2 * hull.edges.size());
  for (int e = 0; e < std::ssize(hull.edges); ++e) {
    const auto& edge = hull.edges[e];
    hull.links[--hull.link_starts[edge.from]] = {edge.to, e};
    hull.links[--hull.link_starts[edge.to]] = {edge.from, e};
  }
}

}  // namespace

Hull convex_hull(const PointSet& points, HullMethod method) {
  ensure(points.size() > 0, "a hull has a point");
  const bool is_own = method == HullMethod::kQuickhull || !suits_cgal(points);
  const std::vector<int> kept = is_own ? discard_interior(points) : index_range(0, points.size());
  std::vector<int> basis = affine_basis(points, kept);
  Hull hull{static_cast<int>(basis.size()) - 1, points.subset({}), {}, {}, {}, {}, {}, {}};
  if (hull.dimension < 3) {
    std::sort(basis.begin(), basis.end());
    hull.source = basis;
  } else {
    const std::vector<bool> extreme =
        trace_facets(points, is_own ? quickhull(points, kept, basis) : cgal_hull(points), hull);
    std::vector<int> local(points.size());
    for (const int i : kept) {
      local[i] = static_cast<int>(hull.source.size());
      if (extreme[i]) hull.source.push_back(i);
    }
    for (int& vertex : hull.rings) vertex = local[vertex];
    for (auto& edge : hull.edges) edge.from = local[edge.from], edge.to = local[edge.to];
    link_vertices(hull);
    ensure(std::ssize(hull.source) - std::ssize(hull.edges) + hull.facet_count() == 2,
           "the hull obeys Euler's formula");
  }
  hull.vertices = points.subset(hull.source);
  return hull;
}

}  // namespace wayup
