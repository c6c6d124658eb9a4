// This file estimates the filament and the time that a pose takes.
//
// The geometry is measured. What a slicer adds to it, such as anchors and travels, is in proportion
// to those measures, by the factors in `Habits`.
#pragma once

#include "estimate/bands.h"
#include "estimate/scaffold.h"

namespace wayup {

/// wayup._printing.habits gives the values, and describes each.
struct Habits {
  double walls, skin, skin_margin, sloping_skin, bridge_flow, infill, infill_anchors;
  double support, support_grid, support_outline, interface, support_foot;
  double wall_time, skin_run, strip_run, bridge_time, infill_run, wavy_run, support_run;
  double travel_span, loop_travels, island_travels, strip_travels, infill_travels, support_travels;
  double start_seconds;
};

/// These are the moves of one layer.
struct LayerTime {
  double extruding = 0, length = 0, travelling = 0;
};

/// Volumes are in mm³ of plastic.
struct Toolpaths {
  double volume = 0, support_volume = 0, height = 0;
  /// This has a typical layer of each band, from the bottom up.
  std::vector<LayerTime> layers;
  double first_layer_extra = 0;  ///< The first layer takes this many seconds more than that.
};

class FilamentSurvey {
 public:
  /// There are up to `bands` bands. `outline` is the length round the part, seen from above.
  FilamentSurvey(const Standing& part, const Connectivity& connectivity, const Profile& profile,
                 bool has_supports, double outline, int bands, int points);

  Toolpaths toolpaths(const Habits& habits) const;

 private:
  Profile profile_;
  double height_, outline_;
  std::vector<Band> bands_;
  Scaffold scaffold_;
};

/// Returns the time for some parts that are printed together, layer by layer.
double print_seconds(std::span<const Toolpaths> parts, const Profile& profile,
                     const Habits& habits);

}  // namespace wayup
