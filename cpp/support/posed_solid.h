// A PosedSolid is a solid seen along a build direction.
#pragma once

#include "mesh/solid.h"
#include "mesh/wide_bvh.h"
#include "support/rule.h"

namespace wayup {

/// Coordinates here have z along `up`, with the bed at z = 0.
struct PosedSolid {
  /// A facet flatter to the vertical than this has no usable projection.
  static constexpr double kEdgeOn = 1e-8;

  PosedSolid(const Solid& solid, const Vec3& unit_up, const SupportRule& rule)
      : solid(solid), rule(rule), frame(Frame::around(unit_up)) {
    ensure(is_unit(unit_up), "up is a unit vector");
    vertices.reserve(solid.vertices.size());
    double top = -kInfinity;
    for (const Vec3& p : solid.vertices) {
      vertices.push_back(frame.local(p));
      bed = std::min(bed, vertices.back().z), top = std::max(top, vertices.back().z);
    }
    for (Vec3& p : vertices) p.z -= bed;
    height = top - bed;
    free_height = rule.free_height(solid.size);
    slopes.reserve(solid.normals.size());
    for (const Vec3& n : solid.normals) slopes.push_back(dot(n, unit_up));
  }

  Triangle triangle(int facet) const { return corners(vertices, solid.facets[facet]); }
  Vec3 normal(int facet) const { return frame.local(solid.normals[facet]); }

  /// Returns a point of this pose in the solid's coordinates.
  Vec3 in_solid(const Vec3& p) const { return frame.world({p.x, p.y, p.z + bed}); }

  /// Returns a half-space of this pose in the solid's coordinates.
  HalfSpace side_in_solid(const HalfSpace& side) const {
    return {frame.world(side.normal), side.offset - side.normal.z * bed};
  }

  /// Returns the part of an overhanging facet that needs support, counter-clockwise from above.
  Polygon supported_part(int facet) const {
    const Triangle t = triangle(facet);
    Polygon part{t[0], t[2], t[1]};
    clip(part, [&](const Vec3& p) { return p.z - free_height; });
    return part;
  }

  /// Returns the facets for which keep(facet) is true, as they lie in this pose.
  template <class Keep>
  WideBvh wide_bvh(Keep keep) const {
    return {solid.bvh, solid.size, [&](int f) { return keep(f) ? bounds(triangle(f)) : Box{}; }};
  }

  const Solid& solid;
  SupportRule rule;
  Frame frame;
  std::vector<Vec3> vertices;
  std::vector<double> slopes;  ///< This has dot(normal, up) for each facet.
  double bed = kInfinity;      ///< This is the bed's level in the solid's own coordinates.
  double height;
  double free_height;  ///< Overhangs up to here rest on the bed.
};

}  // namespace wayup
