#include "access/map_region.h"

#include "sphere/cube_cell.h"

namespace wayup {
namespace {

// This is just over half of a grid step, so that rounding always goes outward.
constexpr double kOverHalf = 0.51;
constexpr double kParallel = 1e-6;  // Sides with a smaller sine meet too far off.
// No corner goes further out than this on a cube face, whose own corners are at 1.
constexpr double kFurthestCorner = 1.3;

// On this grid, orientation tests fit in 64 bits, and the arrangement's integers stay short.
constexpr double kGrid = 1 << 29;

/// Returns the convex hull of the grid squares that hold the polygon's corners.
std::vector<ExactDirection> grown_ring(const Tile& tile) {
  std::vector<Vec<std::int64_t>> points;
  for (const Vec3& p : tile.polygon) {
    for (const double dx : {-kOverHalf, kOverHalf}) {
      for (const double dy : {-kOverHalf, kOverHalf}) {
        points.push_back({std::llround(p.x * kGrid + dx), std::llround(p.y * kGrid + dy), 0});
      }
    }
  }
  std::vector<ExactDirection> ring;
  for (const auto& p : projected_hull(std::move(points))) {
    const Vec3 d =
        cube_face(tile.face).world({static_cast<double>(p.x), static_cast<double>(p.y), kGrid});
    ring.push_back(lowest_terms({d.x, d.y, d.z}));
  }
  return ring;
}

/// Removes the side that costs the least area when its neighbours are extended to meet.
bool drop_a_side(Polygon& polygon) {
  const std::size_t count = polygon.size();
  double least = kInfinity;
  std::size_t where = count;
  Vec3 corner{0, 0, 1};
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3 &a = polygon[i], &b = polygon[(i + 1) % count];
    const Vec3 in = a - polygon[(i + count - 1) % count], out = polygon[(i + 2) % count] - b;
    if (cross(in, out).z <= kParallel * norm(in) * norm(out)) continue;
    const Vec3 meeting = a + in * (cross(b - a, out).z / cross(in, out).z);
    const double added = cross(meeting - a, b - a).z;
    if (added < least && max_norm(meeting) < kFurthestCorner)
      least = added, where = i, corner = meeting;
  }
  if (where == count) return false;
  polygon[where] = corner;
  polygon.erase(polygon.begin() + (where + 1) % count);
  return true;
}

}  // namespace

Region map_region(std::span<const Tile> tiles) {
  std::vector<std::vector<ExactDirection>> rings;
  for (const Tile& tile : tiles) rings.push_back(grown_ring(tile));
  return Region::from_convex(rings);
}

std::vector<Tile> enclose(std::span<const Tile> tiles, std::size_t sides) {
  std::vector<Tile> hulls;
  for (int face = 0; face < 6; ++face) {
    Polygon corners;
    for (const Tile& tile : tiles) {
      if (tile.face == face)
        corners.insert(corners.end(), tile.polygon.begin(), tile.polygon.end());
    }
    if (corners.empty()) continue;
    Polygon hull = projected_hull(std::move(corners));
    while (hull.size() > sides && drop_a_side(hull)) {
    }
    hulls.push_back({face, std::move(hull)});
  }
  return hulls;
}

}  // namespace wayup
