// This file estimates the resin that a slicer's posts and pad take, and the time for the layers.
#pragma once

#include "estimate/scaffold.h"

namespace wayup {

/// wayup._project.profile describes each field.
struct ResinProfile {
  double layer_height, exposure, first_exposure, faded_layers, peel_seconds;
  double slow_peel_seconds, slow_area, lift, pad_thickness, pad_brim, post_diameter, post_density,
      density;
};

/// wayup._printing.habits gives the values, and describes each.
struct ResinHabits {
  double overhang_sine, posts, rim_posts, tips, pad, pad_rim;
};

struct ResinEstimate {
  double support_volume, seconds;
};

/// A part that is not `lifted` stands on the plate as it is.
ResinEstimate estimate_resin(const Standing& part, const ResinProfile& profile,
                             const ResinHabits& habits, bool is_lifted);

}  // namespace wayup
