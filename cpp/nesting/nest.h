// A Nest is a bed with some outlines on it. It finds the free place nearest to a wish.
//
// Each outline is taken as the least polygon round it whose sides face 32 fixed ways. The shifts at
// which two such polygons overlap are then a third, whose sides are sums of theirs. So each row of
// places has one barred interval for each neighbour. This is exact for boxes that lie square, and
// adds at most 0.5% to a circle's width. Nothing is nested in a hollow of another outline.
//
// The nesting libraries on PyPI pack only rectangles, or search for a set time and so cannot repeat
// an answer. None keeps an object near where its author put it.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/vec.h"

namespace wayup {

class Nest {
 public:
  /// The bed is a convex polygon, in either sense. With no corners, it is endless.
  explicit Nest(std::span<const Vec3> bed);

  /// Bars the outline of these points, and `margin` round it.
  void occupy(std::span<const Vec3> points, double margin);

  /// Returns the shift nearest to `wish` that keeps the points on the bed by `edge_margin`, and
  /// clear of all that is barred by `margin`. A mm in x counts as `x_weight` of one in y.
  std::optional<Vec3> find(std::span<const Vec3> points, double margin, double edge_margin,
                           const Vec3& wish, double x_weight) const;

 private:
  static constexpr int kSides = 32;
  /// This has how far an outline reaches in each of the fixed ways.
  using Reach = std::array<double, kSides>;

  static Reach reach_of(std::span<const Vec3> points, double margin);

  std::vector<Vec3> bed_;
  std::vector<Reach> taken_;
};

}  // namespace wayup
