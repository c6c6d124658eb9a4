#include "support/floor_grid.h"

namespace wayup {
namespace {

// This is far more than the rounding of a dot product, and than the slack of a cap's rim.
constexpr double kMargin = 1e-10;
// The weight of all the rims is this many units, so that sums of their changes fit into an int.
constexpr double kUnits = 1 << 29;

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

/// This holds the changes of weight along each line of a grid, for rims that cross those lines
/// steeply.
///
/// Nearly all the time goes into adding to this table, so it holds small whole numbers.
class Lines {
 public:
  explicit Lines(int side) : side_(side), changes_(side * (side + 1)), from_line_(side + 1) {}

  void draw(const Rim& rim, int weight) {
    if (std::abs(rim.along) < kMargin * kMargin) return;
    const double start = 1 - rim.offset / rim.along, drift = -rim.across / rim.along;
    const int change = rim.along > 0 ? -weight : weight;
    if (rim.along > 0) from_line_[0] += weight;

    // The rim runs within the grid from line `first` to `last`, and before it on one side of those.
    const auto line_at = [&](double place) {
      const double line = (place - start) / (std::abs(drift) < kTiny ? kTiny : drift);
      return static_cast<int>(std::clamp(line + 1, 0.0, 1.0 * side_));
    };
    const auto [first, last] = std::minmax({line_at(0.5), line_at(side_ + 0.5)});
    const bool is_falling = drift <= -kTiny;
    from_line_[is_falling ? last : 0] += change, from_line_[is_falling ? side_ : first] -= change;
    if (first == last) return;

    const std::int64_t stride = side_ + 1, step = (stride << kFraction) + fixed(drift);
    std::int64_t place = (first * stride << kFraction) + fixed(start + drift * first);
    for (int count = last - first; count > 0; --count, place += step)
      changes_[place >> kFraction] += change;
  }

  /// Calls `visit(line, i, weight)` for square i of each line.
  template <class Visit>
  void sum(Visit visit) const {
    for (int line = 0, at_start = 0; line < side_; ++line) {
      int weight = at_start += from_line_[line];
      for (int i = 0; i < side_; ++i) visit(line, i, weight += changes_[line * (side_ + 1) + i]);
    }
  }

 private:
  // There are this many bits after the point. What they lose over a line is far less than the
  // margin.
  static constexpr int kFraction = 46;
  static std::int64_t fixed(double x) { return static_cast<std::int64_t>(x * (1LL << kFraction)); }

  int side_;
  std::vector<int> changes_;
  std::vector<int> from_line_;  // These changes hold for the whole of a line and all later ones.
};

}  // namespace

FloorGrid::FloorGrid(const Caps& caps, std::span<const int> members, double floor,
                     const CubeCell& cell, int depth)
    : cell_(cell), floor_(floor), levels_(depth + 1) {
  ensure(depth <= kMostDepth, "a place in the grid fits into 64 bits");
  double total = kTiny;
  for (const int cap : members) total += caps.weights[cap];
  unit_ = total / kUnits;

  // Draw each rim across the rows or across the columns. Its weight is rounded down.
  const int side = 1 << depth;
  Lines rows(side), columns(side);
  for (const int cap : members) {
    Rim rim = straightened(caps, cap, cell, side);
    const bool is_steep = std::abs(rim.along) >= std::abs(rim.across);
    if (!is_steep) std::swap(rim.along, rim.across);
    (is_steep ? rows : columns).draw(rim, static_cast<int>(caps.weights[cap] / unit_));
  }
  std::vector<int>& finest = levels_[depth];
  finest.resize(side * side);
  columns.sum([&](int line, int i, int weight) { finest[i * side + line] = weight; });
  rows.sum([&](int line, int i, int weight) { finest[line * side + i] += weight; });

  // Each coarser square takes the least of its four.
  for (int k = depth - 1, count = side / 2; k >= 0; --k, count /= 2) {
    levels_[k].resize(count * count);
    for (int row = 0; row < count; ++row) {
      const int *low = &levels_[k + 1][4 * count * row], *high = low + 2 * count;
      for (int i = 0; i < count; ++i) {
        levels_[k][row * count + i] =
            std::min(std::min(low[2 * i], low[2 * i + 1]), std::min(high[2 * i], high[2 * i + 1]));
      }
    }
  }
}

double FloorGrid::floor_in(const CubeCell& part) const {
  const int level = std::min(depth(), std::ilogb(cell_.half / part.half)), side = 1 << level;
  const auto place = [&](double offset) {
    return static_cast<int>((offset / cell_.half + 1) / 2 * side);
  };
  return floor_ + unit_ * levels_[level][place(part.y - cell_.y) * side + place(part.x - cell_.x)];
}

}  // namespace wayup
