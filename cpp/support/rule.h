// The rule says what needs support, by sorting facets into classes for a direction.
#pragma once

#include <optional>

#include "core/vec.h"

namespace wayup {

/// A facet within this of a class limit, in dot(normal, up), falls on the side that needs no
/// support. A unit vector in doubles cannot name a direction more closely than this allows for.
inline constexpr double kClassSlack = 2e-12;

struct SupportRule {
  double overhang_sine;  ///< A facet overhangs if dot(normal, up) < -overhang_sine.
  double wall_sine;      ///< It is a wall if |dot(normal, up)| <= wall_sine.
  std::optional<double> bed_tolerance;
  bool counts_walls;

  /// Returns the height up to which an overhang rests on the bed, for a part with this diagonal.
  /// The slack keeps a level face on the bed at a tolerance of 0. Nothing of a part on supports is
  /// that low.
  double free_height(double size) const {
    constexpr double kLevelSlack = 1e-13;
    return bed_tolerance ? *bed_tolerance + kLevelSlack * size : -size;
  }
  /// Returns how far a surface at the limit builds out for each unit that it rises.
  double run_per_rise() const {
    return overhang_sine / std::sqrt(std::max(kTiny, 1 - overhang_sine * overhang_sine));
  }
  bool overhangs(double slope) const { return slope < -overhang_sine - kClassSlack; }
  bool is_wall(double slope) const { return std::abs(slope) <= wall_sine + kClassSlack; }
  bool is_front(double slope) const { return slope > wall_sine + kClassSlack; }
};

}  // namespace wayup
