#include "stock/height_map.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// A map has about this many cells, and at most this many along a side.
constexpr double kCells = 320 * 320, kLongestSide = 2000;
constexpr float kNothing = -std::numeric_limits<float>::infinity();
// A centre on a facet's edge is within the facet, to this fraction of its area.
constexpr double kOnEdge = 1e-9;

int clamped(double place, int count) {
  return static_cast<int>(std::clamp(std::floor(place), 0.0, count - 1.0));
}

void raise_row(float* row, const float* to, int count) {
  for (int i = 0; i < count; ++i) row[i] = std::max(row[i], to[i]);
}

}  // namespace

HeightMap::HeightMap(const Frame& frame, std::span<const Vec3> points, double margin)
    : frame_(frame) {
  Box box;
  for (const Vec3& p : points) box.add(flattened(frame.local(p)));
  const Vec3 size = flattened(box.grown(margin).size());
  cell_ = std::max(std::sqrt(size.x * size.y / kCells), max_norm(size) / kLongestSide) + kTiny;
  corner_ = flattened(box.grown(margin).low);
  columns_ = static_cast<int>(size.x / cell_) + 1, rows_ = static_cast<int>(size.y / cell_) + 1;
  heights_.assign(static_cast<std::size_t>(columns_) * rows_, kNothing);
}

std::size_t HeightMap::index_of(const Vec3& local) const {
  const Vec3 place = (local - corner_) / cell_;
  return static_cast<std::size_t>(clamped(place.y, rows_)) * columns_ + clamped(place.x, columns_);
}

Vec3 HeightMap::centre_of(int column, int row) const {
  return corner_ + Vec3{column + 0.5, row + 0.5, 0} * cell_;
}

void HeightMap::draw(const Solid& solid, const Vec3& shift) {
  std::vector<Vec3> local;
  for (const Vec3& p : solid.vertices) local.push_back(frame_.local(p + shift));
  for (int f = 0; f < solid.facet_count(); ++f) {
    checkpoint_at(f);
    draw(corners(local, solid.facets[f]));
  }
}

void HeightMap::draw(const Triangle& t) {
  const double twice_area = cross(t[1] - t[0], t[2] - t[0]).z;
  if (twice_area == 0) return;
  const Box box = bounds(t);
  const Vec3 low = (box.low - corner_) / cell_, high = (box.high - corner_) / cell_;
  for (int row = clamped(low.y + 0.5, rows_); row <= clamped(high.y - 0.5, rows_); ++row) {
    for (int i = clamped(low.x + 0.5, columns_); i <= clamped(high.x - 0.5, columns_); ++i) {
      const Vec3 p = centre_of(i, row);
      const double a = cross(t[1] - p, t[2] - p).z / twice_area;
      const double b = cross(t[2] - p, t[0] - p).z / twice_area;
      if (std::min({a, b, 1 - a - b}) < -kOnEdge) continue;
      const double z = a * t[0].z + b * t[1].z + (1 - a - b) * t[2].z;
      float& height = heights_[static_cast<std::size_t>(row) * columns_ + i];
      height = std::max(height, static_cast<float>(std::min(z, box.high.z)));
    }
  }
}

void HeightMap::draw(const Vec3& p) {
  float& height = heights_[index_of(frame_.local(p))];
  height = std::max(height, static_cast<float>(height_of(p)));
}

void HeightMap::sink(const Vec3& p, double radius) {
  const Vec3 local = frame_.local(p), place = (local - corner_) / cell_;
  const double reach = radius / cell_;
  for (int row = clamped(place.y - reach, rows_); row <= clamped(place.y + reach, rows_); ++row) {
    for (int i = clamped(place.x - reach, columns_); i <= clamped(place.x + reach, columns_); ++i) {
      if (norm(centre_of(i, row) - flattened(local)) > radius) continue;
      float& height = heights_[static_cast<std::size_t>(row) * columns_ + i];
      height = std::min(height, static_cast<float>(local.z));
    }
  }
}

/// A disc is a stack of runs. They are taken from the shortest to the longest, so that the greatest
/// height of each run comes from that of the one before.
HeightMap HeightMap::dilated(double radius) const {
  const double reach = std::clamp(radius / cell_, 0.0, std::hypot(columns_, rows_));
  HeightMap found = *this;
  std::vector<float> runs = heights_;
  const auto row_of = [&](auto& cells, int row) {
    return cells.data() + static_cast<std::size_t>(row) * columns_;
  };
  for (int rise = std::min(static_cast<int>(reach), rows_ - 1), half = 0; rise >= 0; --rise) {
    checkpoint();
    const double wanted = std::min(std::sqrt(reach * reach - rise * rise), columns_ - 1.0);
    while (half + 1 <= wanted) {
      ++half;
      for (int row = 0; row < rows_; ++row) {
        raise_row(row_of(runs, row), row_of(heights_, row) + half, columns_ - half);
        raise_row(row_of(runs, row) + half, row_of(heights_, row), columns_ - half);
      }
    }
    for (int row = 0; row + rise < rows_; ++row) {
      raise_row(row_of(found.heights_, row), row_of(runs, row + rise), columns_);
      raise_row(row_of(found.heights_, row + rise), row_of(runs, row), columns_);
    }
  }
  return found;
}

HeightMap HeightMap::eroded(double radius) const {
  HeightMap found = *this;
  found.negate();
  found = found.dilated(radius);
  found.negate();
  return found;
}

void HeightMap::negate() {
  for (float& height : heights_) height = -height;
}

void HeightMap::raise_to(const HeightMap& other, double rise) {
  for (std::size_t i = 0; i < heights_.size(); ++i)
    heights_[i] = std::max(heights_[i], other.heights_[i] + static_cast<float>(rise));
}

void HeightMap::lower_to(const HeightMap& other) {
  for (std::size_t i = 0; i < heights_.size(); ++i)
    heights_[i] = std::min(heights_[i], other.heights_[i]);
}

void HeightMap::raise_to(double floor) {
  for (float& height : heights_) height = std::max(height, static_cast<float>(floor));
}

}  // namespace wayup
