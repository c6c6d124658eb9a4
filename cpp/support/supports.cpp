#include "support/supports.h"

#include "core/parallel.h"
#include "support/columns.h"
#include "support/walls.h"

namespace wayup {
namespace {

constexpr std::size_t kGrain = 256;

/// Walls, and front facets too steep to project, are measured in their own plane.
bool is_upright(const Pose& pose, double slope) {
  return pose.rule.is_wall(slope) || (slope > 0 && slope <= Pose::kEdgeOn);
}

void add_columns(const Pose& pose, Supports& supports) {
  std::vector<int> overhangs;
  for (const int f : pose.solid.tree.facets()) {
    const double slope = pose.slopes[f];
    if (pose.rule.overhangs(slope) && slope < -Pose::kEdgeOn && supports.facet_contact[f] > 0) {
      overhangs.push_back(f);
    }
  }
  const auto boxes = pose.project([](double slope) { return slope > Pose::kEdgeOn; });
  std::vector<Columns> parts(range_count(overhangs.size(), kGrain));
  parallel_ranges(overhangs.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    parts[begin / kGrain] =
        drop_columns(pose, boxes, std::span(overhangs).subspan(begin, end - begin));
  });
  for (const Columns& part : parts) {
    supports.volume += part.volume;
    for (const auto [facet, area] : part.footprints) {
      if (!is_upright(pose, pose.slopes[facet]))
        supports.facet_contact[facet] += area / pose.slopes[facet];
    }
  }
  supports.volume = std::max(supports.volume, 0.0);
}

void add_walls(const Pose& pose, bool walls, Supports& supports) {
  std::vector<int> upright;
  for (const int f : pose.solid.tree.facets()) {
    const double slope = pose.slopes[f];
    if (is_upright(pose, slope) && (walls || pose.rule.is_front(slope))) upright.push_back(f);
  }
  if (upright.empty()) return;
  const auto boxes = pose.project([](double slope) { return slope < -kClassSlack; });
  parallel_for(upright.size(), kGrain, [&](std::size_t i) {
    supports.facet_contact[upright[i]] = wall_contact(pose, boxes, upright[i]);
  });
}

}  // namespace

Supports measure_overhangs(const Pose& pose) {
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

void total_contact(const Pose& pose, Supports& supports) {
  for (int f = 0; f < pose.solid.facet_count(); ++f) {
    double& contact = supports.facet_contact[f];
    if (contact == 0 || pose.rule.overhangs(pose.slopes[f])) continue;
    contact = std::clamp(contact, 0.0, pose.solid.areas[f]);
    (pose.rule.is_wall(pose.slopes[f]) ? supports.wall_area : supports.front_area) += contact;
    if (pose.rule.is_wall(pose.slopes[f]) && !pose.rule.counts_walls) contact = 0;
  }
}

Supports exact_supports(const Pose& pose, bool walls) {
  Supports supports = measure_overhangs(pose);
  if (supports.overhang_area == 0) return supports;
  add_columns(pose, supports);
  add_walls(pose, walls, supports);
  total_contact(pose, supports);
  return supports;
}

}  // namespace wayup
