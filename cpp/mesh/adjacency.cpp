#include "mesh/adjacency.h"

#include "core/disjoint_sets.h"
#include "core/parallel.h"

namespace wayup {

std::vector<int> edge_cycles(std::span<const Facet> facets, int vertex_count) {
  ensure_indices(facets, vertex_count);
  // Do a counting sort by the lesser vertex, and then a small sort by the greater.
  const int count = static_cast<int>(3 * facets.size());
  const auto each_half_edge = [&](auto&& visit) {
    for (int f = 0; f < std::ssize(facets); ++f) {
      checkpoint_at(f);
      if (is_collapsed(facets[f])) continue;
      for (int k = 0; k < 3; ++k) visit(3 * f + k, std::min(facets[f][k], facets[f][(k + 1) % 3]));
    }
  };
  std::vector<int> starts(vertex_count + 1), sorted(count), cycle(count, -1);
  each_half_edge([&](int, int lesser) { ++starts[lesser]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  each_half_edge([&](int h, int lesser) { sorted[--starts[lesser]] = h; });

  parallel_ranges(vertex_count, 8192, [&](std::size_t begin, std::size_t end) {
    std::vector<std::pair<int, int>> star;
    for (std::size_t v = begin; v < end; ++v) {
      star.clear();
      for (int i = starts[v]; i < starts[v + 1]; ++i) {
        const int h = sorted[i];
        star.push_back({std::max(tail_of(facets, h), head_of(facets, h)), h});
      }
      std::sort(star.begin(), star.end());
      for (std::size_t i = 0, first = 0; i < star.size(); ++i) {
        const bool last = i + 1 == star.size() || star[i + 1].first != star[i].first;
        cycle[star[i].second] = star[last ? first : i + 1].second;
        if (last) first = i + 1;
      }
    }
  });
  return cycle;
}

std::vector<int> connected_shells(std::span<const Facet> facets, int vertex_count) {
  ensure_indices(facets, vertex_count);
  DisjointSets sets(vertex_count);
  for (const Facet& f : facets) sets.join(f[0], f[1]), sets.join(f[0], f[2]);
  const std::vector<int> of_vertex = sets.labels();
  std::vector<int> shell;
  shell.reserve(facets.size());
  for (const Facet& f : facets) shell.push_back(of_vertex[f[0]]);
  return shell;
}

}  // namespace wayup
