#include "printability/hanging_edges.h"

#include "mesh/adjacency.h"

namespace wayup {

std::vector<HangingEdge> find_hanging_edges(const PosedSolid& pose,
                                            const Connectivity& connectivity, double pace) {
  const double least_run_per_rise = pace * pose.rule.run_per_rise();
  std::vector<HangingEdge> found;
  for (const int h : connectivity.ridges) {
    const int f = h / 3, g = connectivity.across[h];
    const double slope = std::min(pose.slopes[f], pose.slopes[g]);
    if (slope >= 0 || pose.rule.overhangs(slope)) continue;

    const HangingEdge edge{tail_of(pose.solid.facets, h), head_of(pose.solid.facets, h)};
    const Vec3 &a = pose.vertices[edge.from], &b = pose.vertices[edge.to], run = b - a;
    if (std::max(a.z, b.z) <= pose.free_height) continue;
    if (norm(flattened(run)) <= least_run_per_rise * std::abs(run.z)) continue;

    // This direction is square to the edge.
    const Vec3 upward = Vec3{0, 0, dot(run, run)} - run * run.z;
    const auto rises = [&](int facet) {
      return dot(centroid(pose.triangle(facet)) - a, upward) > 0;
    };
    if (rises(f) && rises(g)) found.push_back(edge);
  }
  return found;
}

Rows rows_of_columns(const PosedSolid& pose, const Connectivity& connectivity) {
  // At a limit of 45 degrees, this is the pace of an edge that rises at 60.
  constexpr double kLeastPace = 0.58;
  const double steepest = std::atan2(1, kLeastPace * pose.rule.run_per_rise());
  Rows rows;
  for (const auto [from, to] : find_hanging_edges(pose, connectivity, kLeastPace)) {
    const Vec3 &a = pose.vertices[from], &b = pose.vertices[to];
    const double flatness = 1 - std::atan2(std::abs(b.z - a.z), norm(flattened(b - a))) / steepest;
    const double length = norm(b - a) * flatness * flatness;
    rows.length += length, rows.moment += length * (a.z + b.z) / 2;
  }
  return rows;
}

}  // namespace wayup
