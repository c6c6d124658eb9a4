// A Solid is a mesh prepared for queries: centred, with normals, areas and a spatial index.
#pragma once

#include <optional>
#include <vector>

#include "mesh/tapers.h"

namespace wayup {

/// Tests boxes against a box of half-size `margin` that slides from `origin` along `direction`.
class Beam {
 public:
  Beam(const Vec3& origin, const Vec3& direction, const Vec3& margin)
      : front_(origin + margin), back_(origin - margin), direction_(direction) {
    for (int k = 0; k < 3; ++k)
      inverse_[k] = std::abs(direction[k]) > 1 / kSteep ? 1 / direction[k] : kSteep;
  }
  bool meets(const Box& box, double limit = kInfinity) const {
    double near = 0, far = limit;
    for (int k = 0; k < 3; ++k) {
      const double a = (box.low[k] - front_[k]) * inverse_[k];
      const double b = (box.high[k] - back_[k]) * inverse_[k];
      near = std::max(near, std::min(a, b)), far = std::min(far, std::max(a, b));
    }
    return near <= far;
  }
  bool comes_first(const Box& a, const Box& b) const {
    return dot(a.low + a.high - b.low - b.high, direction_) <= 0;
  }

 private:
  // This stands in for infinity, whose product with 0 would be NaN.
  static constexpr double kSteep = 1e150;

  Vec3 front_, back_, direction_, inverse_;
};

struct Solid {
  struct Hit {
    int facet;
    double distance;
  };

  Solid(std::span<const Vec3> vertices, std::span<const Facet> facets);

  Triangle triangle(int facet) const { return corners(vertices, facets[facet]); }
  int facet_count() const { return static_cast<int>(facets.size()); }

  /// Returns the first facet on a ray along a unit direction d, of those with sense * dot(normal,
  /// d) > 0: sense -1 finds where the ray enters the part, +1 where it leaves, and 0 takes any
  /// facet.
  std::optional<Hit> shoot(const Vec3& start, const Vec3& direction, int sense,
                           double limit = kInfinity) const;

  Vec3 origin;                 ///< This is the middle of the box, in the mesh's own coordinates.
  std::vector<Vec3> vertices;  ///< These are measured from `origin`.
  std::vector<Facet> facets;
  /// These are unit and outward, and are zero for a facet with no area.
  std::vector<Vec3> normals;
  std::vector<double> areas;
  double area = 0;
  double volume = 0;
  /// This is measured from `origin`. It is that of the surface, if the mesh is too open to enclose
  /// a volume.
  Vec3 centre_of_mass{0, 0, 0};
  double size = 0;  ///< This is the diagonal of the box.
  /// Surfaces closer than this count as flush. It is 1e-6 of the largest coordinate, about ten
  /// float32 roundings, kept between 2e-6 and 1e-4 of `size`.
  double rounding = 0;
  Bvh bvh;  ///< This indexes the facets that have area.
  std::vector<Box> boxes;
  Tapers tapers;
};

}  // namespace wayup
