#include "mesh/decimate.h"

#include <cstdint>
#include <map>

#include "core/disjoint_sets.h"
#include "core/parallel.h"

namespace wayup {
namespace {

constexpr int kBits = 20;  // Each coordinate of a cube has this many bits.

std::vector<int> clusters_of(std::span<const Vec3> vertices, std::span<const Facet> facets,
                             double cube) {
  Box box;
  for (const Vec3& p : vertices) box.add(p);
  ensure(max_norm(box.size()) < cube * (1 << kBits), "the cubes can be numbered");
  std::vector<std::int64_t> cube_of;
  cube_of.reserve(vertices.size());
  for (const Vec3& p : vertices) {
    const auto place = [&](int k) { return static_cast<std::int64_t>((p[k] - box.low[k]) / cube); };
    cube_of.push_back((place(0) << 2 * kBits) | (place(1) << kBits) | place(2));
  }
  DisjointSets clusters(vertices.size());
  for (std::size_t f = 0; f < facets.size(); ++f) {
    checkpoint_at(f);
    for (int k = 0; k < 3; ++k) {
      const int a = facets[f][k], b = facets[f][(k + 1) % 3];
      if (cube_of[a] == cube_of[b]) clusters.join(a, b);
    }
  }
  return clusters.labels();
}

}  // namespace

DecimatedMesh decimate(std::span<const Vec3> vertices, std::span<const Facet> facets, double cube) {
  ensure_indices(facets, vertices.size());
  const std::vector<int> cluster = clusters_of(vertices, facets, cube);

  // A facet that is left counts 1 or -1 by its sense, so that two which lie back to back cancel.
  std::map<Facet, int> counts;
  for (const auto [a, b, c] : facets) {
    Facet left{cluster[a], cluster[b], cluster[c]};
    if (left[0] == left[1] || left[1] == left[2] || left[2] == left[0]) continue;
    std::ranges::rotate(left, std::ranges::min_element(left));
    counts[{left[0], std::min(left[1], left[2]), std::max(left[1], left[2])}] +=
        left[1] < left[2] ? 1 : -1;
  }

  // Number the clusters that those facets use.
  DecimatedMesh found;
  std::vector<int> number(vertices.size(), -1), members;
  for (const auto& [corners, count] : counts) {
    if (count == 0) continue;
    for (const int c : corners) {
      if (number[c] < 0) number[c] = static_cast<int>(members.size()), members.push_back(0);
    }
    const int second = count > 0 ? 1 : 2;
    const Facet facet{number[corners[0]], number[corners[second]], number[corners[3 - second]]};
    found.facets.insert(found.facets.end(), std::abs(count), facet);
  }
  found.vertices.assign(members.size(), Vec3{0, 0, 0});
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    if (const int n = number[cluster[v]]; n >= 0)
      found.vertices[n] =
          found.vertices[n] + (vertices[v] - found.vertices[n]) / (1.0 * ++members[n]);
  }
  return found;
}

}  // namespace wayup
