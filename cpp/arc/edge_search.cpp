// A patch of (shift, angle) holds strokes that stay within some drift of its middle one. An edge
// whose ends keep further off than that is crossed by all of them or by none, so only the rest go
// down to smaller patches, and into the critical points in the end.
#include "arc/edge_search.h"

#include "arc/critical_points.h"
#include "core/parallel.h"

namespace wayup {
namespace {

struct Patch {
  Placement middle;
  double reach, spread;  // Half of its extent in shift and in angle.
};

class EdgeSearch {
 public:
  /// `base` is an edge of `region`, or a part of one.
  EdgeSearch(const Scene& scene, const Stroke& base, int region, Goal& goal)
      : scene_(scene), base_(base), goal_(goal), meets_base_(scene.region_count()) {
    lever_ = scene.space.curved ? std::sin(std::min(scene.length, kPi / 2)) : scene.length;
    for (int r = 0; r < scene.region_count(); ++r) {
      for (const Stroke& other : scene.edges_of(r)) {
        meets_base_[r] |= Encounter(base_, other, kMargin).is_within(kMargin);
      }
      if (r == region || (!meets_base_[r] && scene.regions[r].surrounds(base_.from.point))) {
        touched_.push_back(r);
      } else {
        for (int e = scene.first_edge[r]; e < scene.first_edge[r + 1]; ++e) open_.push_back(e);
      }
    }
  }

  void run() { explore({{base_.length / 2, 0}, base_.length / 2, kPi}, 0, kInfinity); }

 private:
  static constexpr double kMargin = 1e-6;  // Patches overlap by this much, for rounding's sake.
  static constexpr double kWithin = kTouch * 0.999;

  Stroke place(const Placement& at) const {
    return scene_.stroke(base_.from.advanced(scene_.space, at.shift).turned(at.angle));
  }

  /// Calls visit(region, first, last) for each region's run in open_[begin, end).
  template <class Visit>
  void each_region(std::size_t begin, std::size_t end, Visit&& visit) {
    for (std::size_t first = begin, last; first < end; first = last) {
      const int region = scene_.region_of[open_[first]];
      for (last = first + 1; last < end && scene_.region_of[open_[last]] == region;) ++last;
      visit(region, first, last);
    }
  }

  bool starts_inside(const Stroke& stroke, int region) const {
    return meets_base_[region] && scene_.regions[region].surrounds(stroke.from.point);
  }

  /// Offers the goal one stroke of the patch whose open edges are those from `begin` on.
  void try_stroke(const Stroke& stroke, std::size_t begin) {
    const std::size_t certain = touched_.size();
    each_region(begin, open_.size(), [&](int region, std::size_t first, std::size_t last) {
      const auto is_touched = [&](int e) {
        return Encounter(stroke, scene_.edges[e], kWithin).is_within(kWithin);
      };
      if (std::any_of(&open_[first], &open_[first] + (last - first), is_touched) ||
          starts_inside(stroke, region)) {
        touched_.push_back(region);
      }
    });
    if (goal_.wants(touched_)) goal_.record(touched_, stroke.from);
    touched_.resize(certain);
    work_ += open_.size() - begin + kStrokeWork;
  }

  /// Moves the regions that the whole patch touches to `touched_`, and appends to `open_` those of
  /// its edges from `begin` on that stay in doubt.
  void narrow(const Stroke& stroke, double drift, std::size_t begin) {
    work_ += open_.size() - begin + kStrokeWork;
    each_region(begin, open_.size(), [&](int region, std::size_t first, std::size_t last) {
      const std::size_t before = open_.size();
      bool certain = false;
      for (std::size_t i = first; i < last && !certain; ++i) {
        const int e = open_[i];
        const Encounter encounter(stroke, scene_.edges[e], drift);
        if (encounter.squared_gap <= drift * drift) {
          open_.push_back(e);
        } else {
          certain = encounter.crosses;
        }
      }
      if (certain || (open_.size() == before && starts_inside(stroke, region))) {
        open_.resize(before);
        touched_.push_back(region);
      }
    });
  }

  bool is_promising(std::size_t begin) {
    const std::size_t certain = touched_.size();
    each_region(begin, open_.size(),
                [&](int region, std::size_t, std::size_t) { touched_.push_back(region); });
    const bool promising = goal_.wants(touched_);
    touched_.resize(certain);
    return promising;
  }

  /// Returns false, leaving the patch to an ancestor, once the work done passes `deadline`.
  bool explore(const Patch& patch, std::size_t begin, double deadline) {
    if (work_ > deadline) return false;
    if (++patches_ % 256 == 0) checkpoint();
    const std::size_t certain = touched_.size(), own = open_.size();
    const Stroke stroke = place(patch.middle);
    narrow(stroke, patch.reach + patch.spread * lever_ + 3 * kMargin, begin);
    bool done = !is_promising(own);
    if (!done && patch.spread * lever_ < kFine) try_stroke(stroke, own), done = !is_promising(own);
    if (!done) {
      // Splitting gets as much work as the critical points would take. It stalls on degeneracies.
      const double count = static_cast<double>(open_.size() - own);
      const double cost = (kPairWork + 2 * count) * count * (patch.reach > 0 ? count : 1);
      done = count > 1 && patch.reach + patch.spread * lever_ > kMargin &&
             split(patch, own, std::min(deadline, work_ + cost));
      if (!done && (work_ += cost) <= deadline) try_critical_points(patch, own), done = true;
    }
    touched_.resize(certain), open_.resize(own);
    return done;
  }

  bool split(Patch half, std::size_t begin, double deadline) {
    const bool along = half.reach > half.spread * lever_;
    const double step = (along ? half.reach : half.spread) /= 2;
    double& coordinate = along ? half.middle.shift : half.middle.angle;
    coordinate -= step;
    if (!explore(half, begin, deadline)) return false;
    coordinate += 2 * step;
    return explore(half, begin, deadline);
  }

  void try_critical_points(const Patch& patch, std::size_t begin) {
    std::vector<const Stroke*> edges;
    for (std::size_t i = begin; i < open_.size(); ++i) edges.push_back(&scene_.edges[open_[i]]);
    const Heading base = base_.from.advanced(scene_.space, patch.middle.shift);
    for (const auto [shift, angle] : critical_placements(
             scene_.space, base, patch.reach, scene_.length, edges, patch.middle.angle)) {
      if (std::abs(std::remainder(angle - patch.middle.angle, 2 * kPi)) >
          patch.spread + kMargin / 4)
        continue;
      if (++patches_ % 256 == 0) checkpoint();
      if (patches_ % 16 == 0 && !is_promising(begin)) return;
      try_stroke(place({std::clamp(patch.middle.shift + shift, 0.0, base_.length), angle}), begin);
    }
  }

  static constexpr double kFine = 0.1;  // Wider patches are not worth a trial stroke.
  static constexpr double kStrokeWork = 8, kPairWork = 30;  // In tests of a stroke against an edge.

  const Scene& scene_;
  const Stroke base_;
  Goal& goal_;
  double lever_;  // How far a point of the stroke moves per radian of angle.
  std::vector<char> meets_base_;
  std::vector<int> touched_, open_;  // Stacks, with the current patch's share on top.
  double work_ = 0;
  long patches_ = 0;
};

}  // namespace

void search_edge(const Scene& scene, int edge, Goal& goal) {
  const Stroke& base = scene.edges[edge];
  const int region = scene.region_of[edge];
  if (!scene.space.curved || scene.length < 2 * kPi)
    return EdgeSearch(scene, base, region, goal).run();
  // A whole circle leaves a region only at a vertex, so it can be moved until it starts on one.
  EdgeSearch(scene, {scene.space, base.from, 0}, region, goal).run();
  const auto others = scene.edges_of(region);
  if (std::none_of(others.begin(), others.end(),
                   [&](auto& e) { return e.from.point == base.end; })) {
    EdgeSearch(scene, {scene.space, base.from.advanced(scene.space, base.length), 0}, region, goal)
        .run();
  }
}

}  // namespace wayup
