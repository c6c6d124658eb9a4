#include "printability/islands.h"

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "printability/layer.h"

namespace wayup {
namespace {

/// Says whether the pose has material within `gap` of `tip`, and lower than the level `bottom`.
bool has_material_near(const PosedSolid& pose, const Polygon& tip, double bottom, double gap) {
  const Solid& solid = pose.solid;
  const double reach = gap + solid.rounding;
  Box near;
  for (const Vec3& p : tip) near.add(pose.in_solid(p));
  near = near.grown(reach + kFinestLayer);
  const Box around = bounds(tip).grown(reach);
  const HalfSpace below{-pose.frame.z, pose.bed + bottom + solid.rounding};
  return solid.bvh.search(
      solid.boxes, [&](const Box& box) { return box.overlaps(near) && !below.misses(box); },
      [&](int f) {
        const Triangle t = pose.triangle(f);
        const Box box = bounds(t);
        // A floor that the tip stands on is level with it. So is the tip itself, which faces down.
        const bool is_lower = box.low.z < bottom - solid.rounding;
        if (!is_lower && !(pose.slopes[f] > 0 && box.high.z <= bottom + solid.rounding))
          return false;
        Polygon part(t.begin(), t.end());
        if (!clip(part, [&](const Vec3& p) { return bottom + 2 * solid.rounding - p.z; }) ||
            !clip(part, [&](const Vec3& p) { return p.z - bottom + reach; })) {
          return false;
        }
        const Box layer = bounds(part);
        return layer.overlaps(around) &&
               std::hypot(projected_distance(tip, part), bottom - layer.high.z) <= reach;
      });
}

}  // namespace

Islands find_islands(const Basins& basins) {
  const PosedSolid& pose = basins.pose;

  // A basin that meets a lower one within the finest layer is part of it.
  DisjointSets groups(basins.count()), tips(basins.count());
  for (const Basins::Pass& pass : basins.passes) {
    const int a = groups.find(pass.first), b = groups.find(pass.second);
    if (pass.level - basins.bottom(std::max(a, b)) <= kFinestLayer) tips.join(a, b);
    groups.join(a, b);
  }

  // Of the rest, keep those that hang in the air, clear of the bed.
  const auto gap_of = [&](int basin) { return groups.find(basin) == basin ? kTouching : kLayer; };
  std::vector<char> hangs(basins.count());
  for (int basin = 0; basin < basins.count(); ++basin) {
    const double bed_reach = std::max(gap_of(basin), pose.free_height) + pose.solid.rounding;
    const bool is_on_bed = pose.rule.bed_tolerance && basins.bottom(basin) <= bed_reach;
    hangs[basin] = tips.find(basin) == basin && !is_on_bed && !basins.beneath(basin).is_material;
  }
  if (std::find(hangs.begin(), hangs.end(), true) == hangs.end()) return {{}, hangs, hangs};

  // Drop those whose first layer has material near it.
  std::vector<char> is_first_layer(pose.vertices.size());
  for (std::size_t v = 0; v < pose.vertices.size(); ++v) {
    const int tip = tips.find(basins.of_vertex[v]);
    is_first_layer[v] = hangs[tip] && pose.vertices[v].z < basins.bottom(tip) + kFinestLayer;
  }
  for (int f = 0; f < pose.solid.facet_count(); ++f) {
    checkpoint_at(f);
    const auto [a, b, c] = pose.solid.facets[f];
    if (!(is_first_layer[a] | is_first_layer[b] | is_first_layer[c]) || pose.slopes[f] >= 0)
      continue;
    const int tip = tips.find(basins.of_facet(f));
    if (!hangs[tip] || tip == 0) continue;  // Nothing is lower than the lowest.
    const Triangle t = pose.triangle(f);
    Polygon layer(t.begin(), t.end());
    const double bottom = basins.bottom(tip);
    if (clip(layer, [&](const Vec3& p) { return bottom + kFinestLayer - p.z; })) {
      hangs[tip] = !has_material_near(pose, layer, bottom, gap_of(tip));
    }
  }

  Islands islands;
  for (int basin = 0; basin < basins.count(); ++basin) {
    if (hangs[basin]) islands.tips.push_back(basins.minima[basin]);
    islands.hangs.push_back(hangs[tips.find(basin)]);
    islands.floats.push_back(hangs[groups.find(basin)]);
  }
  return islands;
}

}  // namespace wayup
