// A height map has the height of some solids along one direction, on a square grid.
#pragma once

#include "mesh/solid.h"

namespace wayup {

class HeightMap {
 public:
  /// The map is empty, and covers the `points` as seen along z of the frame, with a `margin`.
  HeightMap(const Frame& frame, std::span<const Vec3> points, double margin);

  double cell() const { return cell_; }
  double height_of(const Vec3& p) const { return dot(p, frame_.z); }
  /// Returns the height of the cell that a point is over. Off the map, the nearest cell counts.
  double over(const Vec3& p) const { return heights_[index_of(frame_.local(p))]; }
  double highest() const { return std::ranges::max(heights_); }

  /// Raises the map to the top of a solid, whose coordinates are first moved by `shift`.
  void draw(const Solid& solid, const Vec3& shift);
  /// Raises the cell under a point to that point.
  void draw(const Vec3& p);
  /// Lowers every cell within `radius` of a point to that point.
  void sink(const Vec3& p, double radius);

  /// Each cell of these takes the greatest height within the radius, or the least.
  HeightMap dilated(double radius) const;
  HeightMap eroded(double radius) const;

  /// These combine the map with one of the same grid, which is first raised by `rise`.
  void raise_to(const HeightMap& other, double rise = 0);
  void lower_to(const HeightMap& other);
  void raise_to(double floor);

 private:
  std::size_t index_of(const Vec3& local) const;
  Vec3 centre_of(int column, int row) const;
  void draw(const Triangle& local);
  void negate();

  Frame frame_;
  Vec3 corner_;
  double cell_;
  int columns_, rows_;
  std::vector<float> heights_;
};

}  // namespace wayup
