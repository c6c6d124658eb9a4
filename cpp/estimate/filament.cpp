#include "estimate/filament.h"

namespace wayup {
namespace {

// The time is summed over at most this many levels.
constexpr double kMostLevels = 512;
// No printer is this many millimetres across. The limit keeps the times of degenerate parts finite.
constexpr double kLongestRun = 1e6;
// A support's interface covers about this fraction of its area.
constexpr double kInterfaceDensity = 0.65;

/// This adds up the moves of one band.
class Tally {
 public:
  explicit Tally(const Profile& profile) : profile_(profile) {}

  /// Adds lines of this volume, which turn back after each `run`. Returns how many there are.
  double fill(double volume, double run, const Pace& pace) {
    const double length = std::max(volume, 0.0) / (pace.spacing * profile_.layer_height);
    run = std::min(std::max(run, pace.spacing), kLongestRun);
    time.length += length, time.extruding += length / run * profile_.seconds_for(run, pace);
    return length / run;
  }

  void travel(double count, double distance) {
    const double each =
        profile_.retraction_seconds + profile_.seconds_for(distance, profile_.travel);
    time.travelling += count * each;
  }

  LayerTime time;

 private:
  const Profile& profile_;
};

/// By Cauchy's formula, this is the mean chord of the layers of a volume with sides of this area.
double mean_chord(double volume, double side_area) { return kPi * volume / (side_area + kTiny); }

/// Adds the part's own lines, and returns their volume. `core` is its volume of sparse infill.
double add_part(Tally& tally, const Band& band, double core, const Profile& p, const Habits& h) {
  const double layer = p.layer_height, inner_length = band.inner_volume / (p.inner.spacing * layer);
  tally.time.length += band.outer_length + inner_length;
  tally.time.extruding += h.wall_time * (band.outer_seconds + band.inner_seconds);

  const double margin =
      std::min(core, h.skin_margin * band.skin_margin + h.sloping_skin * band.sloping_skin);
  const double skin = h.skin * band.skin_volume + margin,
               strips = std::min(band.sloping_skin, skin);
  const double chord = std::min(mean_chord(core + skin, band.core_outline * layer), band.span);
  const double top = band.top_area * layer,
               bridges = h.bridge_time * (top + band.hanging_area * layer);
  tally.fill(top, h.skin_run * chord, p.top);
  tally.fill(bridges, h.skin_run * chord, p.bridge);
  tally.fill(skin - strips - top - bridges, h.skin_run * chord, p.solid);
  const double strip_lines = tally.fill(strips, h.strip_run, p.solid);

  const double density = std::min(p.infill_density, 1.0), room = core - margin;
  const double anchors = h.infill_anchors * band.core_outline * layer * p.infill.spacing;
  const double sparse = density > 0 ? std::min(h.infill * density * room + anchors, room) : 0;
  const double wave =
      p.is_infill_wavy ? h.wavy_run * p.infill.spacing / (density + kTiny) : kInfinity;
  tally.fill(sparse, std::min(h.infill_run * chord, wave), p.infill);
  const double infill_lines =
      sparse / (p.infill.spacing * layer * std::max(chord, p.infill.spacing));

  tally.travel(h.loop_travels * band.loops + h.island_travels * band.islands +
                   h.strip_travels * strip_lines + h.infill_travels * infill_lines,
               h.travel_span * band.span);
  const double thick_lines = h.bridge_flow * (band.top_area + band.hanging_area) * p.bridge.spacing;
  return h.walls * (band.outer_volume + band.inner_volume) + skin + sparse + thick_lines;
}

/// Adds the supports' lines, and returns their volume.
double add_supports(Tally& tally, const ScaffoldBand& band, double span, const Profile& p,
                    const Habits& h) {
  const double room = h.support * band.volume + h.support_grid * band.grid_volume;
  const double outline =
      (h.support_outline + p.support_walls) * band.outline_area * p.support.spacing;
  const double interface =
      h.interface * kInterfaceDensity * band.contact_area * p.interface_layers * p.layer_height;
  const double volume = room * p.support_density + outline + interface;
  const double run = h.support_run * mean_chord(band.grid_volume, band.outline_area);
  tally.fill(volume, std::max(run, p.support_pitch), p.support);
  const double cell_sides = band.outline_area / (p.layer_height * p.support_pitch);
  tally.travel(h.support_travels * cell_sides, h.travel_span * span);
  return volume;
}

}  // namespace

FilamentSurvey::FilamentSurvey(const Standing& part, const Connectivity& connectivity,
                               const Profile& profile, bool has_supports, double outline, int bands,
                               int points)
    : profile_(profile), height_(part.height), outline_(outline) {
  const int count = band_count(part, profile, bands);
  bands_ = measure_bands(part, connectivity, profile, count, points);
  scaffold_.bands.resize(count);
  if (has_supports) {
    scaffold_ = measure_scaffold(part, profile.support_sine, profile.support_pitch,
                                 profile.is_support_on_bed_only, count, 2 * points);
  }
}

Toolpaths FilamentSurvey::toolpaths(const Habits& habits) const {
  const Profile& p = profile_;
  // Sampling may put too much skin in one band, so the core is shared out from its total.
  const auto core_of = [](const Band& x) {
    return x.volume - x.outer_volume - x.inner_volume - x.skin_volume;
  };
  double core = 0, room = kTiny;
  for (const Band& band : bands_) core += core_of(band), room += std::max(core_of(band), 0.0);

  Toolpaths found{0, 0, height_, {}, 0};
  const double layers =
      std::max(height_ / p.layer_height, 1.0) / static_cast<double>(bands_.size());
  for (std::size_t i = 0; i < bands_.size(); ++i) {
    Tally tally(p);
    const double own = std::max(core_of(bands_[i]), 0.0) * std::max(core, 0.0) / room;
    found.volume += add_part(tally, bands_[i], own, p, habits);
    found.support_volume += add_supports(tally, scaffold_.bands[i], bands_[i].span, p, habits);
    const auto [extruding, length, travelling] = tally.time;
    found.layers.push_back({extruding / layers, length / layers, travelling / layers});
  }
  found.volume += std::min(core, 0.0);

  // The first layer is solid and slow, and has the skirt, the brim and the supports' feet.
  const Band& lowest = bands_[0];
  const double area = lowest.volume / (layers * p.layer_height);
  const double feet =
      habits.support_foot * (scaffold_.bed_area + scaffold_.bed_outline * p.support_pitch);
  const double skirt = p.skirt_loops * (outline_ + 2 * kPi * (p.skirt_distance + p.brim_width));
  const double brim =
      p.brim_width * (std::min(lowest.outer_length / layers, outline_) + kPi * p.brim_width);
  const double around = skirt * p.first_layer.spacing * p.skirt_layers + brim;
  found.volume += around * p.first_layer_height;
  found.volume +=
      area * (p.first_layer_height - p.layer_height) * (1 - std::min(p.infill_density, 1.0));
  found.support_volume += feet * p.first_layer_height;
  const double chord = mean_chord(lowest.volume, lowest.outer_length * p.layer_height);
  Tally slow(p), usual(p);
  slow.fill((area + feet) * p.layer_height, habits.skin_run * chord, p.first_layer);
  slow.fill(around * p.layer_height, outline_, p.first_layer);
  usual.fill(area * p.layer_height, habits.skin_run * chord, p.solid);
  found.first_layer_extra = std::max(slow.time.extruding - usual.time.extruding, 0.0);
  found.volume = std::max(found.volume, 0.0);
  return found;
}

double print_seconds(std::span<const Toolpaths> parts, const Profile& profile,
                     const Habits& habits) {
  double height = profile.layer_height, seconds = habits.start_seconds;
  for (const Toolpaths& part : parts)
    height = std::max(height, part.height), seconds += part.first_layer_extra;
  const double step = height / kMostLevels;
  for (int level = 0; level < kMostLevels; ++level) {
    const double z = (level + 0.5) * step;
    LayerTime all{0, 0, profile.layer_change_seconds};
    for (const Toolpaths& part : parts) {
      const double top = std::max(part.height, profile.layer_height);
      if (z >= top) continue;
      const LayerTime& own = part.layers[static_cast<std::size_t>(z / top * part.layers.size())];
      all.extruding += own.extruding, all.length += own.length, all.travelling += own.travelling;
    }
    // A layer that would have no time to cool is slowed, but only down to the least speed.
    const double slowest = all.length / profile.least_speed + all.travelling;
    const double cooled = std::min(profile.least_layer_seconds, slowest);
    seconds += std::max(all.extruding + all.travelling, cooled) * step / profile.layer_height;
  }
  return seconds;
}

}  // namespace wayup
