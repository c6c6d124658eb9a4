#include "mesh/repair.h"

#include <map>
#include <tuple>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/predicates.h"
#include "mesh/adjacency.h"
#include "mesh/shells.h"
#include "mesh/weld.h"

namespace wayup {
namespace {

// A crack is rounding if it is under two float32 steps wide, and a small fraction of the part.
constexpr double kFloat32Gap = 2e-7, kWidestCrack = 1e-5;
// With more open edges than this, none is tested for being a crack.
constexpr std::size_t kMostCracks = 1 << 20;

void drop(Facet& facet) { facet[1] = facet[2] = facet[0]; }

/// Drops later copies of a facet. A copy that faces the other way is kept where the edge balances,
/// as it does between two bodies that touch.
int drop_repeats(std::span<Facet> facets, const std::vector<int>& cycle) {
  struct Copy {
    Facet sorted;
    bool reversed;
    int facet;
  };
  std::vector<Copy> copies;
  for (int f = 0; f < std::ssize(facets); ++f) {
    const int h = 3 * f;
    if (cycle[h] < 0 || cycle[h] == h) continue;
    if (is_manifold(cycle, h) && cycle[h] / 3 != cycle[h + 1] / 3) continue;
    Facet sorted = facets[f];
    std::rotate(sorted.begin(), std::min_element(sorted.begin(), sorted.end()), sorted.end());
    const bool reversed = sorted[1] > sorted[2];
    if (reversed) std::swap(sorted[1], sorted[2]);
    copies.push_back({sorted, reversed, f});
  }
  std::ranges::sort(copies, {}, [](const Copy& copy) {
    return std::tie(copy.sorted, copy.reversed, copy.facet);
  });
  const auto has_odd_edge = [&](int f) {
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      int live = 0, g = h;
      do live += !is_collapsed(facets[g / 3]);
      while ((g = cycle[g]) != h);
      if (live % 2) return true;
    }
    return false;
  };
  int dropped = 0;
  const auto drop_copies = [&](auto is_repeat) {
    std::vector<Copy> kept;
    for (const Copy& copy : copies) {
      if (kept.empty() || kept.back().sorted != copy.sorted || !is_repeat(kept.back(), copy)) {
        kept.push_back(copy);
      } else {
        drop(facets[std::max(copy.facet, kept.back().facet)]), ++dropped;
      }
    }
    copies = std::move(kept);
  };
  drop_copies([](const Copy& a, const Copy& b) { return a.reversed == b.reversed; });
  drop_copies([&](const Copy&, const Copy& b) { return has_odd_edge(b.facet); });
  return dropped;
}

/// Grows patches across manifold edges, and marks the facets to flip so that each patch agrees
/// with the greater part of its own area.
Patches repair_winding(std::span<const Vec3> vertices, std::span<const Facet> facets,
                       const std::vector<int>& cycle, std::vector<char>& flip) {
  Patches patches{{}, {0}};
  std::vector<int>& order = patches.facets;
  order.reserve(facets.size());
  std::vector<char> seen(facets.size());
  for (int seed = 0; seed < std::ssize(facets); ++seed) {
    if (seen[seed] || is_collapsed(facets[seed])) continue;
    const std::size_t first = order.size();
    seen[seed] = true;
    order.push_back(seed);
    bool disagrees = false;
    for (std::size_t i = first; i < order.size(); ++i) {
      checkpoint_at(i);
      for (int f = order[i], h = 3 * f; h < 3 * f + 3; ++h) {
        const int g = cycle[h] / 3;
        if (seen[g] || !is_manifold(cycle, h)) continue;
        seen[g] = true;
        flip[g] = flip[f] ^ (tail_of(facets, h) == tail_of(facets, cycle[h]));
        disagrees |= flip[g];
        order.push_back(g);
      }
    }
    patches.starts.push_back(static_cast<int>(order.size()));
    if (!disagrees) continue;
    const auto patch = patches[patches.size() - 1];
    double balance = 0;
    for (const int f : patch) {
      balance += (flip[f] ? -1 : 1) * norm(area_vector(corners(vertices, facets[f])));
    }
    for (const int f : patch) flip[f] ^= balance < 0;
  }
  return patches;
}

/// Cancels open edges against others that run back between the same points, to within `rounding`.
/// Some exporters write one vertex as 0 in one face and as 1e-16 in the next. Returns pairs of
/// ends.
std::vector<Vec3> unmatched(std::span<const Vec3> vertices, std::span<const Facet> facets,
                            const std::vector<int>& open, double rounding) {
  const auto cell = [&](int v) {
    const Vec3 p = vertices[v] / rounding;
    return Vec3{std::round(p.x), std::round(p.y), std::round(p.z)} * rounding;
  };
  std::map<std::pair<Vec3, Vec3>, int> balance;
  for (const int h : open) {
    const Vec3 a = cell(tail_of(facets, h)), b = cell(head_of(facets, h));
    if (a != b) balance[std::minmax(a, b)] += a < b ? 1 : -1;
  }
  std::vector<Vec3> ends;
  for (const auto& [edge, count] : balance) {
    if (count % 2) ends.insert(ends.end(), {edge.first, edge.second});
  }
  return ends;
}

/// Counts open and non-manifold edges. A crack with no width, as at a T-junction, is not open.
void count_bad_edges(std::span<const Vec3> vertices, std::span<const Facet> facets,
                     const std::vector<int>& cycle, RepairReport& report) {
  std::vector<int> open;
  for (int h = 0; h < std::ssize(cycle); ++h) {
    if (cycle[h] == h) open.push_back(h);
    if (cycle[h] >= 0 && cycle[h] < h && !is_manifold(cycle, h)) ++report.non_manifold_edges;
  }
  report.open_edges = static_cast<int>(open.size());
  if (open.empty() || open.size() > kMostCracks) return;
  Box box;
  for (const Vec3& p : vertices) box.add(p);
  const double largest = std::max(max_norm(box.low), max_norm(box.high));
  const double rounding =
      std::min(kFloat32Gap * largest, kWidestCrack * max_norm(box.size())) + kTiny;

  const auto [ends, index] = weld<double>(unmatched(vertices, facets, open, rounding));
  DisjointSets loops(ends.size());
  for (std::size_t e = 0; e < index.size(); e += 2) loops.join(index[e], index[e + 1]);
  struct Rim {
    int edges = 0;
    double length = 0, fan = 0;
  };
  std::vector<Rim> rims(ends.size());
  for (std::size_t e = 0; e < index.size(); e += 2) {
    const int root = loops.find(index[e]);
    const Vec3 a = ends[index[e]] - ends[root], b = ends[index[e + 1]] - ends[root];
    ++rims[root].edges, rims[root].length += norm(b - a), rims[root].fan += norm(cross(a, b));
  }
  report.open_edges = 0;
  for (const Rim& rim : rims)
    report.open_edges += rim.fan > rounding * rim.length * rim.edges ? rim.edges : 0;
}

}  // namespace

RepairReport repair(std::span<const Vec3> vertices, std::span<Facet> facets) {
  RepairReport report;
  const int vertex_count = static_cast<int>(vertices.size());
  std::vector<int> cycle = edge_cycles(facets, vertex_count);
  report.repeated_facets = drop_repeats(facets, cycle);
  if (report.repeated_facets) cycle = edge_cycles(facets, vertex_count);
  count_bad_edges(vertices, facets, cycle, report);

  std::vector<char> flip(facets.size());
  const Patches patches = repair_winding(vertices, facets, cycle, flip);
  std::vector<int>().swap(cycle);
  for (std::size_t f = 0; f < facets.size(); ++f) {
    if (flip[f]) std::swap(facets[f][1], facets[f][2]), ++report.flipped_facets;
  }
  flip_shells_outward(vertices, facets, patches, report);

  // Needles with no area go last, since they hold the surface together at T-junctions.
  parallel_for(facets.size(), 16384, [&](std::size_t f) {
    const auto [a, b, c] = corners(vertices, facets[f]);
    if (collinear(a, b, c)) drop(facets[f]);
  });
  report.empty_facets =
      static_cast<int>(std::count_if(facets.begin(), facets.end(), is_collapsed)) -
      report.repeated_facets;
  return report;
}

}  // namespace wayup
