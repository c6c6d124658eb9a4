// Whether a flat-ended cutter in a holder, coming from one direction, can touch a point of a part.
//
// The tool is never better off with its tip below the point. So its tip is level with the point,
// and the question is plane: is there a centre within the cutter's radius of the point, at which
// the cutter misses all that is higher, and the holder all that is higher by the tool's length?
#pragma once

#include "milling/cylinder.h"
#include "milling/grip.h"
#include "milling/skyline.h"

namespace wayup {

/// The tool is shrunk by this many millimetres, so a cutter that exactly fits, fits.
inline constexpr double kToolTolerance = 0.01;

/// A radius of 0 is a line.
struct Tool {
  double radius, length, holder_radius;
};

/// From nearest to being cut to furthest. The values are those of wayup._milling.tool.
enum class Outcome : int { kCut, kCorner, kDeep, kNarrow, kUndercut, kHeld };

struct Workpiece {
  const Solid& solid;
  bool is_closed;
  double grazing_sine;
  std::vector<Vec3> normals;    ///< Of the true surface under each facet.
  std::vector<double> sags;     ///< How far each facet may lie from that.
  std::vector<int> hole_of;     ///< Each facet's place in `holes`, or -1.
  std::vector<Cylinder> holes;  ///< Each is the widest that fits within its hole's facets.
};

/// A point of a facet, in the solid's coordinates.
struct Spot {
  int facet;
  Vec3 point;
};

class Approach {
 public:
  /// The grip may be null. Without `with_part`, only its fixture is in the way.
  Approach(const Workpiece& part, const Vec3& direction, const Grip* grip, bool with_part = true);

  bool cuts(const Spot& spot, const Tool& tool) const;
  /// If it is cut, `length` is raised to the least length of tool that cuts it.
  Outcome outcome(const Spot& spot, const Tool& tool, double* length = nullptr) const;

  /// To 0.05 mm, the least length from `known` up with which the tool cuts the spot; or infinity.
  double least_length(const Spot& spot, Tool tool, double known) const;
  /// To 0.01 mm, the greatest radius up to the tool's that cuts the spot, at any length.
  double greatest_radius(const Spot& spot, const Tool& tool) const;

 private:
  /// A point that the tool must keep `clearance` away from.
  struct Obstacle {
    Vec3 point;
    double clearance;
  };

  std::optional<Vec3> nearest(const Vec3& centre, double radius, double level) const;
  std::optional<Obstacle> obstacle(const Vec3& centre, double tip, const Tool& tool) const;
  bool is_seen(const Spot& spot) const;
  bool is_drilled(const Spot& spot, const Tool& tool) const;
  bool is_between_walls(const Spot& spot, double radius) const;

  /// A centre at which the tool touches a spot that is seen.
  std::optional<Vec3> place(const Spot& spot, const Tool& tool) const;
  std::optional<Vec3> drill(const Spot& spot, Tool tool) const;
  std::optional<Vec3> push_out(const Vec3& p, Vec3 centre, const Tool& tool) const;
  std::optional<Vec3> walk_around(const Vec3& p, double distance, double from, double to,
                                  const Tool& tool) const;

  const Workpiece& part_;
  const Grip* grip_;
  Frame frame_;
  std::vector<Skyline> skylines_;
};

}  // namespace wayup
