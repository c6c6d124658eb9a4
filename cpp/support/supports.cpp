#include "support/supports.h"

#include "core/parallel.h"
#include "support/columns.h"
#include "support/walls.h"

namespace wayup {
namespace {

// Overhangs differ greatly in their cost, so the threads share them out in this many ranges.
constexpr std::size_t kRanges = 256;
constexpr std::size_t kWallGrain = 64;

/// Walls, and front facets too steep to project, are measured in their own plane.
bool is_upright(const PosedSolid& pose, double slope) {
  return pose.rule.is_wall(slope) || (slope > 0 && slope <= PosedSolid::kEdgeOn);
}

/// Calls take(columns) for each range of the overhangs, in order.
template <class Take>
void each_columns(const PosedSolid& pose, const WideBvh& floors, std::span<const int> overhangs,
                  Take take) {
  const std::size_t grain = range_count(overhangs.size() + 1, kRanges);
  std::vector<Columns> parts(range_count(overhangs.size(), grain));
  parallel_ranges(overhangs.size(), grain, [&](std::size_t begin, std::size_t end) {
    parts[begin / grain] = drop_columns(pose, floors, overhangs.subspan(begin, end - begin));
  });
  for (const Columns& part : parts) take(part);
}

void add_columns(const PosedSolid& pose, double margin_sine, Supports& supports) {
  std::vector<int> overhangs, marginal;
  for (const int f : pose.solid.bvh.facets()) {
    const double slope = pose.slopes[f];
    if (slope >= -PosedSolid::kEdgeOn) continue;
    if (pose.rule.overhangs(slope)) {
      if (supports.facet_contact[f] > 0) overhangs.push_back(f);
    } else if (slope < -margin_sine - kClassSlack) {
      marginal.push_back(f);
      supports.margin_area += surface_area(pose.supported_part(f));
    }
  }
  if (overhangs.empty() && marginal.empty()) return;
  const WideBvh floors = pose.wide_bvh([&](int f) { return pose.slopes[f] > PosedSolid::kEdgeOn; });
  const auto landing = [&](const Columns::Footprint& foot) {
    const double slope = pose.slopes[foot.facet];
    return is_upright(pose, slope) ? 0 : foot.projected_area / slope;
  };
  each_columns(pose, floors, overhangs, [&](const Columns& part) {
    supports.volume += part.volume;
    for (const auto& foot : part.footprints) supports.facet_contact[foot.facet] += landing(foot);
  });
  each_columns(pose, floors, marginal, [&](const Columns& part) {
    supports.margin_volume += part.volume;
    for (const auto& foot : part.footprints) supports.margin_area += landing(foot);
  });
  supports.volume = std::max(supports.volume, 0.0);
  supports.margin_volume = std::max(supports.margin_volume, 0.0);
}

void add_walls(const PosedSolid& pose, Supports& supports) {
  std::vector<int> upright;
  for (const int f : pose.solid.bvh.facets()) {
    if (is_upright(pose, pose.slopes[f])) upright.push_back(f);
  }
  if (upright.empty()) return;
  const Ceilings ceilings(pose);
  parallel_for(upright.size(), kWallGrain, [&](std::size_t i) {
    supports.facet_contact[upright[i]] = wall_contact(pose, ceilings, upright[i]);
  });
}

}  // namespace

Supports measure_overhangs(const PosedSolid& pose) {
  Supports supports;
  supports.height = pose.height;
  supports.facet_contact.resize(pose.solid.facets.size());
  for (int f = 0; f < pose.solid.facet_count(); ++f) {
    if (!pose.rule.overhangs(pose.slopes[f])) continue;
    const double whole = pose.solid.areas[f];
    const bool clear = bounds(pose.triangle(f)).low.z > pose.free_height;
    const double area = clear ? whole : std::min(whole, surface_area(pose.supported_part(f)));
    supports.overhang_area += supports.facet_contact[f] = area;
    supports.bed_area += whole - area;
  }
  return supports;
}

void total_contact(const PosedSolid& pose, Supports& supports) {
  for (int f = 0; f < pose.solid.facet_count(); ++f) {
    double& contact = supports.facet_contact[f];
    if (contact == 0 || pose.rule.overhangs(pose.slopes[f])) continue;
    contact = std::clamp(contact, 0.0, pose.solid.areas[f]);
    (pose.rule.is_wall(pose.slopes[f]) ? supports.wall_area : supports.front_area) += contact;
    if (pose.rule.is_wall(pose.slopes[f]) && !pose.rule.counts_walls) contact = 0;
  }
}

Supports exact_supports(const PosedSolid& pose, double margin_sine) {
  Supports supports = measure_overhangs(pose);
  add_columns(pose, margin_sine, supports);
  if (supports.overhang_area == 0) return supports;
  add_walls(pose, supports);
  total_contact(pose, supports);
  ensure(std::isfinite(supports.volume + supports.front_area + supports.wall_area),
         "the figures are finite");
  return supports;
}

}  // namespace wayup
