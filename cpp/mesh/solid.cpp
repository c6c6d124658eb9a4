#include "mesh/solid.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// These are the terms of Solid::rounding, as fractions of the largest coordinate and of the
// diagonal.
constexpr double kRounding = 1e-6, kLeastRounding = 2e-6, kMostRounding = 1e-4;
// Boxes are grown by this fraction of the diagonal, so that a ray along a face of one enters it.
constexpr double kBoxSlack = 1e-12;
// A ray whose slope to a facet is less than this runs along it, and has no distance to it.
constexpr double kParallel = 1e-12;
constexpr std::size_t kGrain = 16384;

/// Fills in the volume and the centre of mass, from cones on the facets.
void weigh(Solid& solid) {
  constexpr double kSheet =
      1e-6;  // With less volume for its area times its size, it has no inside.
  Vec3 moment{0, 0, 0}, surface_moment{0, 0, 0};
  for (int f = 0; f < solid.facet_count(); ++f) {
    const Vec3 middle = centroid(solid.triangle(f));
    const double cone = dot(solid.normals[f], middle) * solid.areas[f] / 3;
    solid.volume += cone;
    moment = moment + middle * (0.75 * cone),
    surface_moment = surface_moment + middle * solid.areas[f];
  }
  const bool has_inside = solid.volume > kSheet * solid.area * solid.size &&
                          norm(moment) <= solid.volume * solid.size / 2;
  solid.centre_of_mass = has_inside ? moment / solid.volume : surface_moment / (solid.area + kTiny);
}

}  // namespace

Solid::Solid(std::span<const Vec3> points, std::span<const Facet> triangles)
    : vertices(points.begin(), points.end()),
      facets(triangles.begin(), triangles.end()),
      normals(triangles.size()),
      areas(triangles.size()) {
  ensure_indices(facets, vertices.size());
  Box box;
  for (const Vec3& p : points) box.add(p);
  origin = box.centre();
  for (Vec3& p : vertices) p = p - origin;
  size = norm(box.size());
  const double largest = std::max(max_norm(box.low), max_norm(box.high));
  rounding = std::clamp(kRounding * largest, kLeastRounding * size, kMostRounding * size);

  std::vector<Box> box_of(facets.size());
  parallel_for(facets.size(), kGrain, [&](std::size_t f) {
    const Vec3 twice = area_vector(corners(points, facets[f]));
    areas[f] = norm(twice) / 2;
    if (areas[f] > 0) normals[f] = twice / (2 * areas[f]), box_of[f] = bounds(triangle(f));
  });
  std::vector<int> members;
  members.reserve(facets.size());
  for (int f = 0; f < facet_count(); ++f) {
    area += areas[f];
    if (areas[f] > 0) members.push_back(f);
  }
  weigh(*this);
  bvh = Bvh(std::move(members), box_of);
  boxes = bvh.fit([&](Box& node, int f) { node.add(box_of[f]); });
  tapers = Tapers(bvh, box_of, vertices, facets);
}

std::optional<Solid::Hit> Solid::shoot(const Vec3& start, const Vec3& direction, int sense,
                                       double limit) const {
  const Beam beam(start, direction, Vec3{1, 1, 1} * (kBoxSlack * size));
  Hit hit{-1, limit};
  bvh.search(
      boxes,
      [&](const Box& box, int node) {
        return beam.meets(box, hit.distance) &&
               !tapers.miss_line(node, start, direction, kBoxSlack * size);
      },
      [&](int f) {
        const double slope = dot(normals[f], direction);
        if (std::abs(slope) < kParallel || slope * sense < 0) return false;
        const double distance = dot(normals[f], vertices[facets[f][0]] - start) / slope;
        if (distance >= 0 && distance < hit.distance && pierces(start, direction, triangle(f))) {
          hit = {f, distance};
        }
        return false;
      },
      [&](const Box& a, const Box& b) { return beam.comes_first(a, b); });
  return hit.facet < 0 ? std::nullopt : std::optional(hit);
}

}  // namespace wayup
