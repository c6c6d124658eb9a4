#include "printability/basins.h"

#include "core/disjoint_sets.h"
#include "core/parallel.h"

namespace wayup {
namespace {

// Any way down from a minimum will do. This one runs along no wall and through no edge of a part.
constexpr Vec3 kDown{0.0123, 0.0071, -1};
constexpr double kClearOfSurface = 1e-9;  // This is a fraction of the diagonal.

}  // namespace

Basins::Basins(const PosedSolid& pose, const Connectivity& connectivity) : pose(pose) {
  // Point each vertex at a lower neighbour. Of two that are level, the first counts as lower.
  const std::vector<Vec3>& vertices = pose.vertices;
  const auto is_lower = [&](int a, int b) {
    return (vertices[a].z < vertices[b].z) | ((vertices[a].z == vertices[b].z) & (a < b));
  };
  std::vector<int> down(vertices.size());
  std::iota(down.begin(), down.end(), 0);
  for (const auto [a, b] : connectivity.links) {
    const int low = is_lower(a, b) ? a : b;
    down[a + b - low] = a == b ? down[a] : low;
  }
  checkpoint();

  // Follow the pointers.
  for (int v = 0; v < std::ssize(down); ++v) {
    if (down[v] == v) minima.push_back(v);
  }
  std::sort(minima.begin(), minima.end(), is_lower);
  of_vertex.assign(down.size(), kOutside);
  for (int basin = 0; basin < count(); ++basin) of_vertex[minima[basin]] = basin;
  for (int v = 0; v < std::ssize(down); ++v) {
    int known = v;
    while (of_vertex[known] == kOutside) known = down[known];
    for (int w = v; w != known; w = down[w]) of_vertex[w] = of_vertex[known];
  }
  beneath_.resize(count());

  // Of the links between basins, keep a least spanning forest. Most repeat a recent pair.
  constexpr unsigned kRecent = 1021;
  std::vector<int> recent(kRecent, -1);
  std::vector<Pass> all;
  for (const auto [a, b] : connectivity.links) {
    if (of_vertex[a] == of_vertex[b]) continue;
    const auto [first, second] = std::minmax(of_vertex[a], of_vertex[b]);
    const double level = std::max(vertices[a].z, vertices[b].z);
    int& slot = recent[(31u * first + 1009u * second) % kRecent];
    if (slot >= 0 && all[slot].first == first && all[slot].second == second) {
      all[slot].level = std::min(all[slot].level, level);
    } else {
      slot = static_cast<int>(all.size());
      all.push_back({level, first, second});
    }
  }
  std::stable_sort(all.begin(), all.end(), [](auto& a, auto& b) { return a.level < b.level; });
  DisjointSets groups(count());
  for (const Pass& pass : all) {
    if (groups.find(pass.first) == groups.find(pass.second)) continue;
    groups.join(pass.first, pass.second);
    passes.push_back(pass);
  }
}

int Basins::lowest_corner(int facet) const {
  const auto [a, b, c] = pose.solid.facets[facet];
  const int lower = pose.vertices[b].z < pose.vertices[a].z ? b : a;
  return pose.vertices[c].z < pose.vertices[lower].z ? c : lower;
}

Basins::Beneath Basins::beneath(int basin) const {
  if (beneath_[basin]) return *beneath_[basin];
  checkpoint_at(basin);
  const Solid& solid = pose.solid;
  const Vec3 down = unit(pose.frame.world(kDown));
  const Vec3 start = solid.vertices[minima[basin]] + down * (kClearOfSurface * solid.size);
  const auto hit = solid.shoot(start, down, 0);
  const bool leaves = hit && dot(solid.normals[hit->facet], down) > 0;
  return beneath_[basin].emplace(Beneath{leaves, hit ? of_facet(hit->facet) : kOutside});
}

}  // namespace wayup
