#include "printability/cups.h"

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "printability/layer.h"

namespace wayup {
namespace {

/// Returns the passes, with one from each tip to what it hangs over and one from each hole to the
/// outside.
std::vector<Basins::Pass> ways_for_water(const Basins& basins, const Connectivity& connectivity) {
  std::vector<Basins::Pass> ways = basins.passes;
  for (int basin = 0; basin < basins.count(); ++basin) {
    const Basins::Beneath beneath = basins.beneath(basin);
    if (!beneath.is_material) ways.push_back({basins.bottom(basin), basin, beneath.basin});
  }
  for (const int v : connectivity.hole_vertices) {
    ways.push_back({basins.pose.vertices[v].z, basins.of_vertex[v], Basins::kOutside});
  }
  std::stable_sort(ways.begin(), ways.end(), [](auto& a, auto& b) { return a.level < b.level; });
  return ways;
}

/// Returns each basin's pool, named by its lowest basin, and the level at which each pool spills.
std::pair<std::vector<int>, std::vector<double>> fill(const Basins& basins,
                                                      const Connectivity& connectivity) {
  DisjointSets pools(basins.count());
  std::vector<double> spill(basins.count(), kInfinity);
  const auto has_spilt = [&](int basin) {
    return basin == Basins::kOutside || spill[pools.find(basin)] < kInfinity;
  };
  for (const auto& [level, first, second] : ways_for_water(basins, connectivity)) {
    if (!has_spilt(first) && !has_spilt(second)) {
      pools.join(first, second);
    } else if (!has_spilt(first) || !has_spilt(second)) {
      spill[pools.find(has_spilt(first) ? second : first)] = level;
    }
  }
  std::vector<int> pool_of(basins.count());
  for (int basin = 0; basin < basins.count(); ++basin) pool_of[basin] = pools.find(basin);
  return {std::move(pool_of), std::move(spill)};
}

}  // namespace

Cups find_cups(const Basins& basins, const Connectivity& connectivity) {
  const PosedSolid& pose = basins.pose;
  const auto [pool_of, spill] = fill(basins, connectivity);

  // A pool with depth is a cup.
  Cups found;
  std::vector<int> cup_of(basins.count(), -1);
  std::vector<double> bottoms;
  for (int basin = 0; basin < basins.count(); ++basin) {
    if (pool_of[basin] != basin) {
      cup_of[basin] = cup_of[pool_of[basin]];
    } else if (spill[basin] > basins.bottom(basin) + pose.solid.rounding) {
      cup_of[basin] = static_cast<int>(found.cups.size());
      found.cups.push_back({0, spill[basin], pose.vertices[basins.minima[basin]]});
      bottoms.push_back(basins.bottom(basin));
    }
  }
  if (found.cups.empty()) return found;

  // Floors add the water above them, and ceilings take it away.
  found.of_facet.assign(pose.slopes.size(), -1);
  std::vector<double> largest_floor(found.cups.size());
  for (int f = 0; f < pose.solid.facet_count(); ++f) {
    const int corner = basins.lowest_corner(f), number = cup_of[basins.of_vertex[corner]];
    if (number < 0 || pose.vertices[corner].z >= found.cups[number].level) continue;
    Cup& cup = found.cups[number];
    const double level = cup.level < kInfinity ? cup.level : 2 * pose.height;
    const auto depth = [&](const Vec3& p) { return level - p.z; };
    const Triangle t = pose.triangle(f);
    Polygon wet(t.begin(), t.end());
    clip(wet, depth);
    cup.volume += projected_integral(wet, depth);
    found.of_facet[f] = number;
    // On a level floor, the drain goes in the middle of the largest facet, and not in a corner.
    const bool is_floor = bounds(t).high.z <= bottoms[number] + kFinestLayer;
    if (is_floor && pose.solid.areas[f] > largest_floor[number]) {
      largest_floor[number] = pose.solid.areas[f], cup.drain = centroid(t);
    }
  }
  // Only a mesh that is open or self-intersecting can give a negative volume.
  for (Cup& cup : found.cups) cup.volume = std::max(cup.volume, 0.0);
  return found;
}

}  // namespace wayup
