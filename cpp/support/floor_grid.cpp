#include "support/floor_grid.h"

namespace wayup {
namespace {

// Far more than the rounding of a dot product, and than the slack of a cap's rim.
constexpr double kMargin = 1e-10;

/// In the grid's own units, a cap holds all of the square (column, row) if
/// along * column + across * row + offset < 0.
struct Rim {
  double along, across, offset;
};

Rim straightened(const Caps& caps, int cap, const CubeCell& cell, int side) {
  // On the cube's face the cap holds p if dot(n, p) + sine * |p| < 0. The length |p| is at most its
  // tangent at the cell's centre plus half the squared distance from there.
  const Vec3 centre{cell.x, cell.y, 1};
  const Vec3 slope = cube_face(cell.face).local(caps.normals[cap]) + unit(centre) * caps.sine;
  const double bend = caps.sine * cell.half * cell.half, step = 2 * cell.half / side;
  const Vec3 first = centre - Vec3{cell.half, cell.half, 0};
  const double worst_corner = (std::max(slope.x, 0.0) + std::max(slope.y, 0.0)) * step;
  return {slope.x * step, slope.y * step, dot(slope, first) + worst_corner + bend + kMargin};
}

/// Adds to each line of the grid the changes of weight along it. The rim crosses lines steeply.
void draw(const Rim& rim, double weight, int side, std::vector<double>& changes,
          double& everywhere) {
  if (std::abs(rim.along) < kMargin * kMargin) return;
  const double start = 1 - rim.offset / rim.along, drift = -rim.across / rim.along;
  const double change = rim.along > 0 ? -weight : weight;
  if (rim.along > 0) everywhere += weight;
  for (int line = 0; line < side; ++line) {
    const double place = std::min(std::max(start + drift * line, 0.0), 1.0 * side);
    changes[line * (side + 1) + static_cast<int>(place)] += change;
  }
}

}  // namespace

FloorGrid::FloorGrid(const Caps& caps, std::span<const int> members, double floor,
                     const CubeCell& cell, int depth)
    : cell_(cell), levels_(depth + 1) {
  // Draw each rim across the rows or across the columns.
  const int side = 1 << depth;
  std::vector<double> in_rows(side * (side + 1)), in_columns(in_rows.size());
  for (const int cap : members) {
    Rim rim = straightened(caps, cap, cell, side);
    const bool is_steep = std::abs(rim.along) >= std::abs(rim.across);
    if (!is_steep) std::swap(rim.along, rim.across);
    draw(rim, caps.weights[cap], side, is_steep ? in_rows : in_columns, floor);
  }

  // Sum the changes.
  std::vector<double>& finest = levels_[depth];
  finest.assign(side * side, floor);
  for (int line = 0; line < side; ++line) {
    double row = 0, column = 0;
    for (int i = 0; i < side; ++i) {
      finest[line * side + i] += row += in_rows[line * (side + 1) + i];
      finest[i * side + line] += column += in_columns[line * (side + 1) + i];
    }
  }

  // Each coarser square takes the least of its four.
  for (int k = depth - 1, count = side / 2; k >= 0; --k, count /= 2) {
    for (int i = 0; i < count * count; ++i) {
      const double* low = &levels_[k + 1][i / count * 4 * count + i % count * 2];
      const double* high = low + 2 * count;
      levels_[k].push_back(std::min({low[0], low[1], high[0], high[1]}));
    }
  }
}

double FloorGrid::floor_in(const CubeCell& part) const {
  const int level = std::min(depth(), std::ilogb(cell_.half / part.half)), side = 1 << level;
  const auto place = [&](double offset) {
    return static_cast<int>((offset / cell_.half + 1) / 2 * side);
  };
  return levels_[level][place(part.y - cell_.y) * side + place(part.x - cell_.x)];
}

}  // namespace wayup
