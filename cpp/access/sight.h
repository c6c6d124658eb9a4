// This file says whether a tool, taken as a line, reaches the whole of a facet from a direction.
#pragma once

#include <boost/container/static_vector.hpp>
#include <optional>
#include <vector>

#include "access/crests.h"
#include "core/convex.h"
#include "mesh/solid.h"

namespace wayup {

/// This is what is known of the true surface under each facet.
struct TrueSurface {
  std::vector<Vec3> normals;
  std::vector<double> sags;  ///< This says how far each facet may lie from it.
  /// These move each vertex out to where a cylinder's chords cannot hide it.
  std::vector<Vec3> shifts;
  std::vector<Vec3> hole_axes;  ///< These are zero, but for the facets of a hole.
};

/// A direction sees a facet if it is not behind it, and the prism swept from the facet meets no
/// other facet that stops it. Three allowances make this hold up on
/// rounded parts:
///  1. A facet within the grazing angle of the direction is neither behind it nor in its way.
///  2. The prism starts the solid's `rounding` inside the facet's edges and above its plane.
///  3. A grazed facet's prism leans out by up to the grazing angle, so that it cannot slip into
///     its own wall and pass behind a ceiling.
///
/// Facets count with their true normals, and those of a hole are seen along its axis alone.
///
/// Directions here are scaled so that their largest coordinate is +-1. All three allowances are
/// then linear on each face of that cube, which keeps visibility maps polygonal.
class Sight {
 public:
  static constexpr int kClear = -1, kBehind = -2;

  /// The `void_facets` line a void, and need no search. An open mesh has no inside to bury others
  /// in.
  Sight(const Solid& solid, TrueSurface surface, double grazing_sine,
        std::span<const int> void_facets, bool is_closed);

  bool sees(int facet, const Vec3& direction) const {
    const Vec3 d = direction / max_norm(direction);
    return !is_buried(facet) && obstacle(facet, d, grazing_sine * norm(d)) == kClear;
  }
  bool sees(std::span<const int> facets, const Vec3& direction) const {
    return std::all_of(facets.begin(), facets.end(), [&](int f) { return sees(f, direction); });
  }

  /// Returns a facet in the way, kBehind or kClear. Facets with |dot(normal, d)| <= grazing are
  /// grazed.
  int obstacle(int facet, const Vec3& d, double grazing) const;

  /// Says whether a facet stops a prism that meets it along `d`. A prism that enters a watertight
  /// solid meets a front first, but through a gap in an open mesh it may meet only a back.
  bool stops(int facet, const Vec3& d, double grazing) const {
    const double slope = dot(normals[facet], d);
    return slope < -grazing || (!is_closed && slope > grazing);
  }
  /// Says whether that may hold for any facet of a node of the solid's BVH.
  bool may_stop(int node, const Vec3& d, double grazing) const {
    return !is_closed || normal_boxes_[node].reach(-d) > grazing;
  }

  /// Returns some normals. A direction that sees the facet is behind none of them.
  boost::container::static_vector<Vec3, 5> fronts(int facet) const;

  /// Says whether the facet lines a void, or lies inside another body or against it.
  bool is_buried(int facet) const { return buried_[facet]; }

  /// Returns the same test for only a speck of each facet, just inside this one of its three
  /// corners.
  Sight at_corner(int corner) const;

  /// Returns the base of the facet's prisms.
  Triangle base(int facet) const;
  /// Returns the side of a base on which its prisms lie.
  HalfSpace above(int facet, const Triangle& base) const {
    return HalfSpace::through(base[0] + normals[facet] * (kClearance * solid.rounding),
                              normals[facet]);
  }

  const Solid& solid;
  const std::vector<Vec3> normals;
  const double grazing_sine;
  const bool is_closed;

 private:
  // The base is raised by this fraction of the rounding, so that it is not above itself.
  static constexpr double kClearance = 1e-3;

  /// Says whether no part of the solid lies above the facet's base.
  bool is_outermost(int facet) const;

  std::optional<int> corner_;
  std::vector<double> sags_;
  std::vector<Vec3> shifts_, hole_axes_;
  std::vector<Box> normal_boxes_;
  std::vector<char> buried_;
  // This is worked out only where boxes are crowded, and searches are slow.
  std::vector<char> outermost_;
  Crests crests_;
};

/// Returns the index of the unit direction that sees all the facets most nearly square-on, or -1.
/// Of directions as good as each other to the grazing angle, the first wins.
int squarest_direction(const Sight& sight, std::span<const int> facets,
                       std::span<const Vec3> directions);

}  // namespace wayup
