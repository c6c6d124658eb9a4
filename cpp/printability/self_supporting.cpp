#include "printability/self_supporting.h"

#include "core/parallel.h"
#include "printability/layer.h"

namespace wayup {
namespace {

// Up to this many millimetres past a ledge, a line sags but stays up.
constexpr double kSagging = 3;
constexpr double kInsideBrink = 0.01;  // A bridge along a brink is tried this far within it.
constexpr double kMisplaced = 1;       // A body that floats no higher was meant to be on the bed.

// The first pass has a sample for each this many square millimetres.
constexpr double kFirstCell = 0.5;
// The first pass takes at most this many samples on a large overhang, and the second pass goes on.
constexpr double kFirstSamples = 2000;
constexpr double kMostSamples = 400'000;  // This bounds the time on a part as large as a room.
constexpr std::int64_t kLeastSamples =
    6;  // A patch gets this many. With fewer, a small one is all or nothing.
constexpr double kTolerance = 0.05, kToleranceArea = 1;  // These are what measure() promises.
// The tolerance is this many standard errors of random samples. Even ones do much better.
constexpr double kErrors = 1.5;
constexpr std::size_t kGrain = 256;

}  // namespace

void Trouble::add(const Trouble& other) {
  area += other.area, far_area += other.far_area;
  crossed_area += other.crossed_area, propped_area += other.propped_area;
  lowest = std::min(lowest, other.lowest), highest = std::max(highest, other.highest);
}

Overhang::Overhang(const Basins& basins, const Islands& islands, const Connectivity& connectivity,
                   Spans spans)
    : pose_(basins.pose),
      spans_(spans),
      far_(spans.ledge + kSagging),
      patches_(Sheets(basins, connectivity, islands), pose_, spans) {
  for (const Patch& patch : patches_.all) area_ += patch.area;
  settle_debts();
}

/// It works from the bed upward, so that no two anchors hold each other up.
void Overhang::settle_debts() {
  int hint = 0, seen = 0;
  for (const Step& step : patches_.steps) {
    checkpoint_at(++seen);
    const Patch& lower = patches_.all[step.lower_patch];
    const double debt = lower.rim.reach(step.brink, far_ + step.repaid, step.repaid) - step.repaid;
    const Vec3 within = step.brink + step.inward * kInsideBrink;
    const bool is_sound = debt <= 0 || is_propped(lower, within) ||
                          lower.rim.shortest_span(within, spans_.bridge, hint) < kInfinity;
    patches_.all[step.patch].rim.set_debt(step.edge, is_sound ? 0 : debt);
  }
}

bool Overhang::is_propped(const Patch& patch, const Vec3& p) const {
  const Solid& solid = pose_.solid;
  if (patch.floats) return false;
  if (p.z <= std::max(kLayer + solid.rounding, pose_.free_height)) return true;
  // The ray starts a little above, so that a body which touches this one face to face is met.
  const Vec3 start = pose_.in_solid(p + Vec3{0, 0, solid.rounding});
  return solid.shoot(start, -pose_.frame.z, -1, kLayer + 2 * solid.rounding).has_value();
}

Overhang::Hold Overhang::hold_of(const Patch& patch, const Vec3& p, double& longest_bridge,
                                 int& hint) const {
  if (patch.rim.reach(p, spans_.ledge, spans_.ledge) < kInfinity) return Hold::kLedge;
  const double span = patch.rim.shortest_span(p, longest_bridge, hint);
  if (span <= longest_bridge) return Hold::kBridge;
  if (is_propped(patch, p)) return Hold::kProp;
  if (span == kInfinity) return Hold::kNothing;
  longest_bridge = std::min(span, spans_.bridge);
  return Hold::kBridge;
}

bool Overhang::is_self_supporting(int facet, const Vec3& p) const {
  double any_bridge = spans_.bridge;
  int hint = 0;
  const int patch = patches_.of_facet[facet];
  return patch == Sheets::kNone ||
         hold_of(patches_.all[patch], p, any_bridge, hint) != Hold::kNothing;
}

std::vector<Overhang::Sample> Overhang::sample(const std::vector<char>& chosen, double cell,
                                               double& longest_bridge) const {
  // Samples lie at even steps along each patch's running sum of area.
  std::vector<Sample> samples;
  for (int number = 0; number < std::ssize(chosen); ++number) {
    const Patch& patch = patches_.all[number];
    if (!chosen[number] || patch.area <= 0) continue;
    const std::int64_t least = patch.area * kLeastSamples < cell ? 1 : kLeastSamples;
    const double step = patch.area / std::max<double>(least, std::round(patch.area / cell));
    double due = step / 2;
    for (const Shingle& shingle : patch.shingles) {
      for (due -= shingle.area; due < 0; due += step) {
        samples.push_back({sample_point(shingle.corners, std::ssize(samples)), step, number});
      }
    }
  }

  std::vector<double> longest(range_count(samples.size(), kGrain), longest_bridge);
  parallel_ranges(samples.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    int hint = 0;
    for (Sample& s : std::span(samples).subspan(begin, end - begin)) {
      s.hold = hold_of(patches_.all[s.patch], s.point, longest[begin / kGrain], hint);
    }
  });
  for (const double span : longest) longest_bridge = std::max(longest_bridge, span);
  return samples;
}

double Overhang::estimate(int count) const {
  double any_bridge = spans_.bridge, area = 0;
  const std::vector<char> all(patches_.all.size(), true);
  for (const Sample& s : sample(all, std::max(kFirstCell, area_ / count), any_bridge)) {
    const bool is_misplaced = patches_.all[s.patch].floats && s.point.z <= kMisplaced;
    area += s.hold == Hold::kNothing && !is_misplaced ? s.weight : 0;
  }
  return area;
}

/// A slicer lays all the bridges of a patch in one direction.
bool Overhang::has_one_direction(std::vector<Sample> bridged, Props props) const {
  const Patch& patch = patches_.all[bridged.front().patch];
  for (int line = 0; line < patch.rim.line_count(); ++line) {
    double missed = 0;
    // What one line misses is tried first for the next.
    for (std::size_t i = 0, misses = 0; i < bridged.size() && missed <= kToleranceArea; ++i) {
      checkpoint_at(i);
      const Vec3 p = bridged[i].point;
      if (patch.rim.span_along(p, line, spans_.bridge, props) < kInfinity || is_propped(patch, p))
        continue;
      missed += bridged[i].weight;
      std::swap(bridged[i], bridged[misses++]);
    }
    if (missed <= kToleranceArea) return true;
  }
  return false;
}

/// The samples are those of one patch.
Trouble Overhang::trouble_of(std::span<const Sample> samples) const {
  const Rim& rim = patches_.all[samples.front().patch].rim;
  Trouble trouble;
  const auto add = [&](double& area, const Sample& s) {
    area += s.weight;
    trouble.lowest = std::min(trouble.lowest, s.point.z);
    trouble.highest = std::max(trouble.highest, s.point.z);
  };
  std::vector<Sample> bridged;
  for (int seen = 0; const Sample& s : samples) {
    checkpoint_at(++seen);
    if (s.hold == Hold::kBridge) bridged.push_back(s);
    if (s.hold != Hold::kNothing) continue;
    add(trouble.area, s);
    if (rim.reach(s.point, far_, far_) == kInfinity) trouble.far_area += s.weight;
  }
  if (trouble.area <= kToleranceArea && !bridged.empty() &&
      !has_one_direction(bridged, Props::kPassedOver)) {
    const bool needs_props = has_one_direction(bridged, Props::kAnchor);
    for (const Sample& s : bridged)
      add(needs_props ? trouble.propped_area : trouble.crossed_area, s);
  }
  return trouble;
}

Unsupported Overhang::measure() const {
  // 1. Make a first pass over everything.
  Unsupported found;
  std::vector<char> is_doubtful(patches_.all.size(), true);
  const double first_cell = std::max(kFirstCell, area_ / kFirstSamples);
  std::vector<Sample> samples = sample(is_doubtful, first_cell, found.longest_bridge);

  // 2. Make a second, with the cell at which the promise holds. Where samples were sparse, any
  // patch may hide something.
  double area = 0;
  is_doubtful.assign(is_doubtful.size(), first_cell > kFirstCell);
  for (const Sample& s : samples) {
    if (s.hold == Hold::kNothing) area += s.weight, is_doubtful[s.patch] = true;
  }
  const double allowed = (kTolerance * area + kToleranceArea) / kErrors;
  const double cell =
      std::max(allowed * allowed / std::max(area, kToleranceArea), area_ / kMostSamples);
  if (cell < first_cell) {
    std::erase_if(samples, [&](const Sample& s) { return is_doubtful[s.patch]; });
    const std::vector<Sample> finer = sample(is_doubtful, cell, found.longest_bridge);
    samples.insert(samples.end(), finer.begin(), finer.end());
  }

  // 3. Sum each patch's trouble, and then each cluster's.
  std::vector<Trouble> troubles;
  std::vector<int> troubled;
  for (auto first = samples.begin(); first != samples.end();) {
    const auto is_of_another = [&](const Sample& s) { return s.patch != first->patch; };
    const auto end = std::find_if(first, samples.end(), is_of_another);
    const Trouble trouble = trouble_of({first, end});
    if (trouble.area + trouble.crossed_area + trouble.propped_area > 0) {
      troubles.push_back(trouble), troubled.push_back(first->patch);
    }
    first = end;
  }
  const std::vector<int> cluster_of = patches_.clusters_of(troubled);
  for (std::size_t i = 0; i < troubles.size(); ++i) {
    if (cluster_of[i] == std::ssize(found.troubles)) found.troubles.emplace_back();
    found.troubles[cluster_of[i]].add(troubles[i]);
  }
  return found;
}

}  // namespace wayup
