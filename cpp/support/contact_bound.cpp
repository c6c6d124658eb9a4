#include "support/contact_bound.h"

#include <queue>

#include "core/parallel.h"
#include "sphere/cube_cell.h"
#include "support/silhouette.h"

namespace wayup {
namespace {

constexpr double kEdgeOnSlack = 1e-7;   // Columns also land on facets too steep to project.
constexpr double kSmallestCell = 5e-4;  // In a smaller cell than this, the pixels limit the bound.

struct OpenCell {
  double bound;
  CubeCell cell;
  /// The lowest bound goes first; of equals the smallest cell, which shows soonest that it is
  /// stuck.
  bool operator<(const OpenCell& other) const {
    return std::pair(bound, cell.half) > std::pair(other.bound, other.cell.half);
  }
};

double bound_in(const Solid& solid, const SupportRule& rule, const CubeCell& cell, double least,
                double goal) {
  const Vec3 centre = cell.centre();
  const double radius = cell.radius(), angle = 2 * std::asin(radius / 2);
  // Over the facets that overhang throughout the cell, the projected area is dot(sum, up).
  double overhang = 0, near_walls = 0;
  Vec3 sum{0, 0, 0};
  for (int f = 0; f < solid.facet_count(); ++f) {
    const double slope = dot(solid.normals[f], centre);
    const double area = rule.overhangs(slope + radius) ? solid.areas[f] : 0;
    overhang += area, sum = sum - solid.normals[f] * area;
    near_walls += std::abs(slope) <= rule.wall_sine + radius ? solid.areas[f] : 0;
  }
  overhang = std::max(overhang, least);
  if (overhang >= goal) return overhang;
  const double projected =
      dot(sum, centre) * std::cos(angle) - norm(cross(sum, centre)) * std::sin(angle);
  const double on_walls =
      near_walls * (rule.wall_sine + kEdgeOnSlack);  // Columns may land on these too.
  return overhang + std::max(0.0, projected - on_walls - silhouette_bound(solid, centre, angle));
}

}  // namespace

double contact_bound(const Solid& solid, const SupportRule& rule, double least, double goal,
                     int cells) {
  // This many cells are split in a step, whatever the thread count.
  constexpr std::size_t kBatch = 2;
  std::priority_queue<OpenCell> open;
  std::vector<OpenCell> batch;
  for (const CubeCell& cell : CubeCell::tiling(2)) batch.push_back({0, cell});
  // This counts the open cells that are no higher than `least`. Each must be split to raise it.
  int unraised = 0;
  while (true) {
    parallel_for(batch.size(), 2, [&](std::size_t i) {
      batch[i].bound = std::max(batch[i].bound, bound_in(solid, rule, batch[i].cell, least, goal));
    });
    for (const OpenCell& cell : batch) open.push(cell), unraised += cell.bound <= least;
    cells -= static_cast<int>(batch.size());
    const bool settled = open.top().bound >= goal || open.top().cell.half < kSmallestCell;
    if (cells <= 0 || cells < 4 * unraised || settled) return open.top().bound;
    batch.clear();
    for (; batch.size() < 4 * kBatch && open.top().bound < goal; open.pop()) {
      unraised -= open.top().bound <= least;
      for (const CubeCell& child : open.top().cell.children())
        batch.push_back({open.top().bound, child});
    }
  }
}

}  // namespace wayup
