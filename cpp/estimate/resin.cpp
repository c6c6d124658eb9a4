#include "estimate/resin.h"

#include "printability/sections.h"

namespace wayup {
namespace {

// Posts stand about this many millimetres apart.
constexpr double kPitch = 3;
constexpr int kBands = 48, kRays = 1500;

double support_volume(Standing part, const ResinProfile& profile, const ResinHabits& habits) {
  for (Vec3& p : part.vertices) p.z += profile.lift;
  part.bed -= profile.lift, part.height += profile.lift;
  const Scaffold found = measure_scaffold(part, habits.overhang_sine, kPitch, false, kBands, kRays);
  double length = 0;
  for (const ScaffoldBand& band : found.bands) {
    length += habits.posts * band.grid_volume / (kPitch * kPitch);
    length += habits.rim_posts * band.outline_area / kPitch;
    length += habits.tips * band.contact_area / kPitch;
  }
  const double section = kPi / 4 * profile.post_diameter * profile.post_diameter;
  const double rim = found.bed_outline * (profile.pad_brim + kPitch);
  const double pad = habits.pad * found.bed_area + habits.pad_rim * rim;
  return length * section * profile.post_density + pad * profile.pad_thickness;
}

}  // namespace

ResinEstimate estimate_resin(const Standing& part, const ResinProfile& profile,
                             const ResinHabits& habits, bool is_lifted) {
  const double below = is_lifted ? profile.lift + profile.pad_thickness : 0;
  const double layers = std::ceil((part.height + below) / profile.layer_height);
  const double faded = std::min(profile.faded_layers, layers);
  double seconds = layers * (profile.exposure + profile.peel_seconds);
  seconds += faded * (profile.first_exposure - profile.exposure);
  for (const double area : section_areas(part.solid, part.frame.z, kBands)) {
    const double own = part.height / kBands / profile.layer_height;
    if (area > profile.slow_area)
      seconds += own * (profile.slow_peel_seconds - profile.peel_seconds);
  }
  return {is_lifted ? support_volume(part, profile, habits) : 0, seconds};
}

}  // namespace wayup
