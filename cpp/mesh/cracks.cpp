#include "mesh/cracks.h"

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "mesh/adjacency.h"

namespace wayup {
namespace {

// These are fractions of the rounding. Merging less first keeps the real, tiny edges of a crack
// apart.
constexpr double kReaches[] = {1e-6, 0.03, 0.2, 1};

/// This holds the open half-edges of some facets, and their vertices by place.
class Border {
 public:
  Border(const Solid& solid, std::span<const Facet> facets) : solid_(solid) {
    const std::vector<int> cycle = edge_cycles(facets, static_cast<int>(solid.vertices.size()));
    for (int h = 0; h < std::ssize(cycle); ++h) {
      if (cycle[h] == h) half_edges.push_back(h), vertices.push_back(tail_of(facets, h));
    }
    std::sort(vertices.begin(), vertices.end());
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    std::vector<Box> box_of;
    for (const int v : vertices) box_of.push_back({solid.vertices[v], solid.vertices[v]});
    bvh_ = Bvh(box_of);
    boxes_ = bvh_.fit([&](Box& box, int i) { box.add(box_of[i]); });
  }

  /// Returns the border's other vertices within `reach` of the segment from a to b, in order along
  /// it.
  std::vector<int> along(int a, int b, double reach) const {
    const Vec3 &from = solid_.vertices[a], &to = solid_.vertices[b];
    const Beam beam(from, to - from, {reach, reach, reach});
    std::vector<int> found;
    bvh_.search(
        boxes_, [&](const Box& box) { return beam.meets(box, 1); },
        [&](int i) {
          const Vec3& p = solid_.vertices[vertices[i]];
          const bool is_near = norm(nearest_on_segment(from, to, p) - p) <= reach;
          if (is_near && vertices[i] != a && vertices[i] != b) found.push_back(vertices[i]);
          return false;
        });
    std::sort(found.begin(), found.end(), [&](int v, int w) {
      return dot(solid_.vertices[v] - solid_.vertices[w], to - from) < 0;
    });
    return found;
  }

  std::vector<int> half_edges, vertices;

 private:
  const Solid& solid_;
  Bvh bvh_;
  std::vector<Box> boxes_;
};

void merge_near_vertices(const Solid& solid, double reach, std::vector<Facet>& facets) {
  const Border border(solid, facets);
  DisjointSets same(solid.vertices.size());
  for (const int v : border.vertices) {
    for (const int other : border.along(v, v, reach)) same.join(v, other);
  }
  for (Facet& facet : facets) {
    for (int& v : facet) v = same.find(v);
  }
  std::erase_if(facets, is_collapsed);
}

/// Splits at most one edge of each facet, and returns whether it split any.
bool split_at_junctions(const Solid& solid, double reach, std::vector<Facet>& facets) {
  const Border border(solid, facets);
  int last_split = -1;
  for (const int h : border.half_edges) {
    checkpoint_at(h);
    if (h / 3 == last_split) continue;
    const int a = tail_of(facets, h), b = head_of(facets, h), apex = facets[h / 3][(h + 2) % 3];
    std::vector<int> chain = border.along(a, b, reach);
    std::erase(chain, apex);
    if (chain.empty()) continue;
    last_split = h / 3;
    facets[h / 3] = {a, chain[0], apex};
    chain.push_back(b);
    for (std::size_t i = 1; i < chain.size(); ++i) facets.push_back({chain[i - 1], chain[i], apex});
  }
  return last_split >= 0;
}

}  // namespace

std::vector<Facet> close_cracks(const Solid& solid) {
  std::vector<Facet> facets = solid.facets;
  for (const double fraction : kReaches) {
    merge_near_vertices(solid, fraction * solid.rounding, facets);
    for (int side = 0; side < 3 && split_at_junctions(solid, fraction * solid.rounding, facets);)
      ++side;
  }
  return facets;
}

}  // namespace wayup
