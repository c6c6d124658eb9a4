#include "mesh/connectivity.h"

#include "core/parallel.h"
#include "mesh/adjacency.h"

namespace wayup {
namespace {

/// This holds the open half-edges, indexed by place.
class OpenEdges {
 public:
  OpenEdges(const Solid& solid, std::vector<int> half_edges)
      : solid_(solid), half_edges_(std::move(half_edges)) {
    std::vector<Box> box_of(half_edges_.size());
    for (std::size_t i = 0; i < box_of.size(); ++i) {
      box_of[i].add(tail(half_edges_[i])), box_of[i].add(head(half_edges_[i]));
    }
    bvh_ = Bvh(box_of);
    boxes_ = bvh_.fit([&](Box& box, int i) { box.add(box_of[i]); });
  }

  const Vec3& tail(int h) const { return solid_.vertices[tail_of(solid_.facets, h)]; }
  const Vec3& head(int h) const { return solid_.vertices[head_of(solid_.facets, h)]; }

  /// Returns a half-edge through `point` that runs against `h`, or kNone.
  int partner(int h, const Vec3& point) const {
    const Box near = Box{point, point}.grown(solid_.rounding);
    int found = Connectivity::kNone;
    bvh_.search(
        boxes_, [&](const Box& box) { return box.overlaps(near); },
        [&](int i) {
          const int g = half_edges_[i];
          if (g / 3 == h / 3 || dot(head(g) - tail(g), head(h) - tail(h)) >= 0) return false;
          if (norm(nearest_on_segment(tail(g), head(g), point) - point) <= solid_.rounding)
            found = g;
          return found != Connectivity::kNone;
        });
    return found;
  }

 private:
  const Solid& solid_;
  std::vector<int> half_edges_;
  Bvh bvh_;
  std::vector<Box> boxes_;
};

std::vector<int> find_ridges(const Solid& solid, const std::vector<int>& across) {
  constexpr double kSharpCosine = 0.96;  // This is the cosine of 16 degrees.
  std::vector<int> ridges;
  for (int h = 0; h < std::ssize(across); ++h) {
    const int f = h / 3, g = across[h];
    if (g < f || dot(solid.normals[f], solid.normals[g]) > kSharpCosine) continue;
    const Vec3 away = centroid(solid.triangle(g)) - solid.vertices[tail_of(solid.facets, h)];
    if (dot(away, solid.normals[f]) < 0) ridges.push_back(h);
  }
  return ridges;
}

}  // namespace

Connectivity::Connectivity(const Solid& solid) : across(3 * solid.facets.size(), kNone) {
  // First join the edges that facets share. Of several facets, the next that runs the other way is
  // beyond.
  const std::span<const Facet> facets = solid.facets;
  const std::vector<int> cycle = edge_cycles(facets, static_cast<int>(solid.vertices.size()));
  std::vector<int> open;
  links.reserve(cycle.size() / 2);
  for (int h = 0; h < std::ssize(cycle); ++h) {
    if (cycle[h] < 0) continue;
    if (cycle[h] <= h) links.push_back({tail_of(facets, h), head_of(facets, h)});
    int other = cycle[h];
    while (other != h && tail_of(facets, other) == tail_of(facets, h)) other = cycle[other];
    if (cycle[h] == h) open.push_back(h);
    if (other != h) across[h] = other / 3;
  }

  // Then join the open edges across cracks.
  const OpenEdges index(solid, open);
  for (const int h : open) {
    checkpoint_at(h);
    const int ends[] = {tail_of(facets, h), head_of(facets, h)};
    const int beside = index.partner(h, (index.tail(h) + index.head(h)) * 0.5);
    if (beside == kNone) {
      hole_vertices.insert(hole_vertices.end(), {ends[0], ends[1]});
      continue;
    }
    across[h] = beside / 3;
    for (const int v : ends) {
      const int g = index.partner(h, solid.vertices[v]);
      if (g != kNone) links.insert(links.end(), {{v, tail_of(facets, g)}, {v, head_of(facets, g)}});
    }
  }
  ridges = find_ridges(solid, across);
}

}  // namespace wayup
