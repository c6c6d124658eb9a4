// Whether a tool, taken as a line, reaches the whole of a facet from a direction.
#pragma once

#include <boost/container/static_vector.hpp>
#include <optional>
#include <vector>

#include "access/crests.h"
#include "core/convex.h"
#include "mesh/solid.h"

namespace wayup {

/// What is known of the true surface under each facet.
struct TrueSurface {
  std::vector<Vec3> normals;
  std::vector<double> sags;  ///< How far the facet may lie from it.
  std::vector<Vec3> shifts;  ///< For each vertex: out to where a cylinder's chords cannot hide it.
  std::vector<Vec3> hole_axes;  ///< Zero, but for the facets of a hole.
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

  /// `void_facets` facets line a void, and need no search. An open mesh has no inside to bury
  /// others in.
  Sight(const Solid& solid, TrueSurface surface, double grazing_sine,
        std::span<const int> void_facets, bool is_closed);

  bool sees(int facet, const Vec3& direction) const {
    const Vec3 d = direction / max_norm(direction);
    return !is_buried(facet) && obstacle(facet, d, grazing_sine * norm(d)) == kClear;
  }
  bool sees(std::span<const int> facets, const Vec3& direction) const {
    return std::all_of(facets.begin(), facets.end(), [&](int f) { return sees(f, direction); });
  }

  /// A facet in the way, kBehind or kClear. Facets with |dot(normal, d)| <= grazing are grazed.
  int obstacle(int facet, const Vec3& d, double grazing) const;

  /// Whether a facet stops a prism that meets it along `d`. One that enters a closed solid meets
  /// a front first; but through a gap in an open mesh, it may meet only a back.
  bool positions(int facet, const Vec3& d, double grazing) const {
    const double slope = dot(normals[facet], d);
    return slope < -grazing || (!is_closed && slope > grazing);
  }
  /// Whether that may hold for any facet of a node of the solid's tree.
  bool may_stop(int node, const Vec3& d, double grazing) const {
    return !is_closed || normal_boxes_[node].reach(-d) > grazing;
  }

  /// A direction that sees the facet is behind none of these.
  boost::container::static_vector<Vec3, 5> fronts(int facet) const;

  /// Whether the facet lines a void, or lies inside another body or against it.
  bool is_buried(int facet) const { return buried_[facet]; }

  /// The same sight, of only a speck of each facet, just inside this one of its three corners.
  Sight at_corner(int corner) const;

  /// The base of the facet's prisms.
  Triangle base(int facet) const;
  /// The side of a base on which its prisms lie.
  HalfSpace above(int facet, const Triangle& base) const {
    return HalfSpace::through(base[0] + normals[facet] * (kClearance * solid.rounding),
                              normals[facet]);
  }

  const Solid& solid;
  const std::vector<Vec3> normals;
  const double grazing_sine;
  const bool is_closed;

 private:
  static constexpr double kClearance = 1e-3;  // Of the rounding: the base is not above itself.

  /// Whether no part of the solid lies above the facet's base.
  bool is_outermost(int facet) const;

  std::optional<int> corner_;
  std::vector<double> sags_;
  std::vector<Vec3> shifts_, hole_axes_;
  std::vector<Box> normal_boxes_;
  std::vector<char> buried_;
  std::vector<char> outermost_;  // Only worked out where boxes are crowded, and searches slow.
  Crests crests_;
};

/// The index of the unit direction that sees all the facets most nearly square-on, or -1. Of
/// directions as good as each other to the grazing angle, the first wins.
int squarest_direction(const Sight& sight, std::span<const int> facets,
                       std::span<const Vec3> directions);

}  // namespace wayup
