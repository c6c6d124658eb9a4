#include "printability/carried.h"

#include <numeric>

#include "core/parallel.h"
#include "printability/layer.h"

namespace wayup {
namespace {

constexpr int kNoOverhang = -1, kOnBed = -2, kUnvisited = -3;

constexpr double kFirstCell = 0.5;        // Square millimetres for each sample of the first pass.
constexpr double kFirstSamples = 2000;    // At most, on a large overhang; the second pass goes on.
constexpr double kMostSamples = 400'000;  // Bounds the time on a part as large as a room.
constexpr long kLeastSamples = 6;         // For a patch. With fewer, a small one is all or nothing.
constexpr double kTolerance = 0.05, kToleranceArea = 1;  // What measure() promises.
// The tolerance is this many standard errors of random samples. Even ones do much better.
constexpr double kErrors = 1.5;
constexpr std::size_t kGrain = 256;

std::vector<int> first_numbers(std::size_t count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace

OverhangPatches::OverhangPatches(const PosedSolid& pose, const Connectivity& connectivity,
                                 Spans spans)
    : pose_(pose), spans_(spans), patch_of_(pose.slopes.size(), kNoOverhang) {
  std::vector<int> hanging;
  for (int f = 0; f < pose.solid.facet_count(); ++f) {
    if (!pose.rule.overhangs(pose.slopes[f])) continue;
    const bool is_on_bed = bounds(pose.triangle(f)).high.z <= pose.free_height;
    patch_of_[f] = is_on_bed ? kOnBed : kUnvisited;
    if (!is_on_bed) hanging.push_back(f);
  }
  for (const int f : hanging) {
    if (patch_of_[f] == kUnvisited) grow_patch(f, connectivity);
  }
}

void OverhangPatches::grow_patch(int seed, const Connectivity& connectivity) {
  const int number = patch_of_[seed] = static_cast<int>(patches_.size());
  std::vector<int> facets{seed};
  std::vector<RimEdge> edges;
  double area = 0, least_level = 1;
  for (std::size_t i = 0; i < facets.size(); ++i) {
    checkpoint_at(i + number);
    const int f = facets[i];
    area += pose_.solid.areas[f], least_level = std::min(least_level, -pose_.slopes[f]);
    for (int k = 0; k < 3; ++k) {
      const int beyond = connectivity.across[3 * f + k];
      const int mark = beyond == Connectivity::kNone ? kNoOverhang : patch_of_[beyond];
      if (mark == kUnvisited) patch_of_[beyond] = number, facets.push_back(beyond);
      if (mark == kUnvisited || mark == number) continue;
      // Seen from above, an overhang's corners run clockwise.
      const Triangle t = pose_.triangle(f);
      RimEdge edge{t[(k + 1) % 3], t[k], false};
      edge.is_anchor = mark == kOnBed || is_anchor(f, beyond, edge);
      edges.push_back(edge);
    }
  }
  const double gradient = std::sqrt(std::max(0.0, 1 - least_level * least_level)) / least_level;
  patches_.push_back({std::move(facets), area, Rim(std::move(edges), gradient)});
  area_ += area;
}

bool OverhangPatches::is_anchor(int facet, int beyond, const RimEdge& edge) const {
  if (std::max(edge.from.z, edge.to.z) <= kLayer) return true;
  if (beyond == Connectivity::kNone) return false;
  return dot(centroid(pose_.triangle(beyond)) - edge.from, pose_.normal(facet)) > 0;
}

bool OverhangPatches::is_propped(const Vec3& p) const {
  const Solid& solid = pose_.solid;
  if (p.z <= std::max(kLayer + solid.rounding, pose_.free_height)) return true;
  // The ray starts a little above, so that a body which touches this one face to face is met.
  const Vec3 start = pose_.in_solid(p + Vec3{0, 0, solid.rounding});
  return solid.shoot(start, -pose_.frame.z, -1, kLayer + 2 * solid.rounding).has_value();
}

bool OverhangPatches::is_carried(const Patch& patch, const Vec3& p, double& longest_bridge,
                                 int& hint) const {
  if (patch.rim.has_anchor_within(p, spans_.ledge)) return true;
  const double span = patch.rim.shortest_span(p, spans_.bridge, longest_bridge, hint);
  if (span <= longest_bridge || is_propped(p)) return true;
  if (span < kInfinity) longest_bridge = std::min(span, spans_.bridge);
  return span < kInfinity;
}

bool OverhangPatches::is_carried(int facet, const Vec3& p) const {
  double any_bridge = spans_.bridge;
  int hint = 0;
  return patch_of_[facet] < 0 || is_carried(patches_[patch_of_[facet]], p, any_bridge, hint);
}

void OverhangPatches::sample(std::span<const int> chosen, double cell, double known_bridge,
                             std::vector<Tally>& tallies) const {
  // Samples lie at even steps along each patch's running sum of area.
  struct Sample {
    Vec3 point;
    int patch;
    double weight;
    bool is_carried;
  };
  std::vector<Sample> samples;
  for (const int number : chosen) {
    const Patch& patch = patches_[number];
    const long least = patch.area * kLeastSamples < cell ? 1 : kLeastSamples;
    const double step = patch.area / std::max(least, std::lround(patch.area / cell));
    double due = step / 2;
    for (const int f : patch.facets) {
      for (due -= pose_.solid.areas[f]; due < 0; due += step) {
        samples.push_back(
            {sample_point(pose_.triangle(f), std::ssize(samples)), number, step, true});
      }
    }
    tallies[number].area = 0;
  }

  std::vector<double> longest(range_count(samples.size(), kGrain), known_bridge);
  parallel_ranges(samples.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    int hint = 0;
    for (Sample& s : std::span(samples).subspan(begin, end - begin)) {
      s.is_carried = is_carried(patches_[s.patch], s.point, longest[begin / kGrain], hint);
    }
  });
  for (std::size_t i = 0; i < samples.size(); ++i) {
    Tally& tally = tallies[samples[i].patch];
    tally.area += samples[i].is_carried ? 0 : samples[i].weight;
    tally.longest_bridge = std::max(tally.longest_bridge, longest[i / kGrain]);
  }
}

Unsupported OverhangPatches::total(const std::vector<Tally>& tallies) const {
  Unsupported sum{area_, 0, 0};
  for (const Tally& tally : tallies) {
    sum.area += tally.area;
    sum.longest_bridge = std::max(sum.longest_bridge, tally.longest_bridge);
  }
  return sum;
}

Unsupported OverhangPatches::estimate(int samples) const {
  std::vector<Tally> tallies(patches_.size());
  sample(first_numbers(patches_.size()), std::max(kFirstCell, area_ / samples), spans_.bridge,
         tallies);
  return {area_, total(tallies).area, 0};
}

Unsupported OverhangPatches::measure() const {
  // A first pass over everything.
  std::vector<Tally> tallies(patches_.size());
  const double first_cell = std::max(kFirstCell, area_ / kFirstSamples);
  sample(first_numbers(patches_.size()), first_cell, 0, tallies);
  const Unsupported first = total(tallies);

  // The cell at which the promise holds. Where samples are sparse, any patch may hide something.
  const double allowed = (kTolerance * first.area + kToleranceArea) / kErrors;
  const double cell =
      std::max(allowed * allowed / std::max(first.area, kToleranceArea), area_ / kMostSamples);
  if (cell >= first_cell) return first;
  std::vector<int> doubtful = first_numbers(patches_.size());
  if (first_cell == kFirstCell)
    std::erase_if(doubtful, [&](int p) { return tallies[p].area == 0; });
  sample(doubtful, cell, first.longest_bridge, tallies);
  return total(tallies);
}

}  // namespace wayup
