// A profile has the print settings that an estimate needs, and says how long a move takes.
//
// Lengths are in millimetres, and times in seconds. wayup._project.profile describes each field.
#pragma once

#include "estimate/contours.h"

namespace wayup {

/// This says how one kind of line is laid.
struct Pace {
  double spacing, speed, acceleration;
};

struct Profile {
  double layer_height, first_layer_height, walls, top_layers, bottom_layers;
  double infill_density, is_infill_wavy;
  Pace outer, inner, solid, top, infill, bridge, support, first_layer, travel;
  double small_loop, small_loop_speed, jerk;
  double retraction_seconds, layer_change_seconds, least_layer_seconds, least_speed;
  double support_sine, support_density, support_pitch, support_walls, interface_layers,
      is_support_on_bed_only;
  double skirt_loops, skirt_distance, skirt_layers, brim_width, density;

  /// Returns the time for a straight move that starts and ends with a sharp turn.
  double seconds_for(double length, const Pace& pace) const;
  /// Returns the time for a path, which slows at each corner as far as the jerk demands.
  double seconds_round(const Contour& path, const Pace& pace) const;
};

}  // namespace wayup
