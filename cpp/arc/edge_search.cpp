// A range of (shift, angle) holds arcs that stay within some drift of its middle one. An edge
// whose ends keep further off than that is crossed by all of them or by none, so only the rest go
// down to smaller ranges, and into the critical points in the end.
#include "arc/edge_search.h"

#include "arc/critical_points.h"
#include "core/parallel.h"

namespace wayup {
namespace {

struct PositionRange {
  ArcPosition middle;
  double reach, spread;  // These are half of its extent in shift and in angle.
};

class EdgeSearch {
 public:
  /// `base` is an edge of `region`, or a part of one.
  EdgeSearch(const ArcScene& scene, const Arc& base, int region, Goal& goal)
      : scene_(scene), base_(base), goal_(goal), meets_base_(scene.region_count()) {
    lever_ = scene.space.curved ? std::sin(std::min(scene.length, kPi / 2)) : scene.length;
    for (int r = 0; r < scene.region_count(); ++r) {
      for (const Arc& other : scene.edges_of(r)) {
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
  static constexpr double kMargin = 1e-6;  // Ranges overlap by this much, for rounding's sake.
  static constexpr double kWithin = kTouch * 0.999;  // So that the result passes at kTouch.

  Arc place(const ArcPosition& at) const {
    return scene_.arc(base_.from.advanced(scene_.space, at.shift).turned(at.angle));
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

  bool starts_inside(const Arc& arc, int region) const {
    return meets_base_[region] && scene_.regions[region].surrounds(arc.from.point);
  }

  /// Offers the goal one arc of the range whose open edges are those from `begin` on.
  void try_arc(const Arc& arc, std::size_t begin) {
    const std::size_t certain = touched_.size();
    each_region(begin, open_.size(), [&](int region, std::size_t first, std::size_t last) {
      const auto is_touched = [&](int e) {
        return Encounter(arc, scene_.edges[e], kWithin).is_within(kWithin);
      };
      if (std::any_of(&open_[first], &open_[first] + (last - first), is_touched) ||
          starts_inside(arc, region)) {
        touched_.push_back(region);
      }
    });
    if (goal_.wants(touched_)) goal_.record(touched_, arc.from);
    touched_.resize(certain);
    count_tests(open_.size() - begin + kArcWork);
  }

  /// Moves the regions that the whole range touches to `touched_`, and appends to `open_` those of
  /// its edges from `begin` on that stay in doubt.
  void narrow(const Arc& arc, double drift, std::size_t begin) {
    count_tests(open_.size() - begin + kArcWork);
    each_region(begin, open_.size(), [&](int region, std::size_t first, std::size_t last) {
      const std::size_t before = open_.size();
      bool certain = false;
      for (std::size_t i = first; i < last && !certain; ++i) {
        const int e = open_[i];
        const Encounter encounter(arc, scene_.edges[e], drift);
        if (encounter.squared_gap <= drift * drift) {
          open_.push_back(e);
        } else {
          certain = encounter.crosses;
        }
      }
      if (certain || (open_.size() == before && starts_inside(arc, region))) {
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

  /// Returns false, leaving the range to an ancestor, once the work done passes `allowance`.
  bool explore(const PositionRange& range, std::size_t begin, double allowance) {
    if (work_ > allowance) return false;
    if (++ranges_ % 256 == 0) checkpoint();
    const std::size_t touched_before = touched_.size(), own = open_.size();
    const Arc middle = place(range.middle);
    narrow(middle, drift(range) + 3 * kMargin, begin);
    const bool is_settled = settle(range, middle, own, allowance);
    touched_.resize(touched_before), open_.resize(own);
    return is_settled;
  }

  /// Tries ever more expensive ways to leave the goal wanting nothing in a range, whose open edges
  /// are those from `begin` on.
  bool settle(const PositionRange& range, const Arc& middle, std::size_t begin, double allowance) {
    // 1. Even touching every region in doubt may be no news.
    if (!is_promising(begin)) return true;

    // 2. The middle arc may be as good as any.
    if (range.spread * lever_ < kFine) {
      try_arc(middle, begin);
      if (!is_promising(begin)) return true;
    }

    // 3. Split, for as much work as the critical points would take: it stalls on degeneracies.
    const double edges = static_cast<double>(open_.size() - begin);
    const double critical_work = (kPairWork + 2 * edges) * edges * (range.reach > 0 ? edges : 1);
    const bool can_split = edges > 1 && drift(range) > kMargin;
    if (can_split && split(range, begin, std::min(allowance, work_ + critical_work))) return true;

    // 4. Try every critical point.
    work_ += critical_work;
    if (work_ > allowance) return false;
    goal_.count_tests(critical_work);
    if (is_promising(begin)) try_critical_points(range, begin);
    return true;
  }

  void count_tests(double tests) {
    work_ += tests;
    goal_.count_tests(tests);
  }

  /// Returns how far any point of an arc in the range is from its place on the middle one.
  double drift(const PositionRange& range) const { return range.reach + range.spread * lever_; }

  bool split(PositionRange half, std::size_t begin, double allowance) {
    const bool along = half.reach > half.spread * lever_;
    const double step = (along ? half.reach : half.spread) /= 2;
    double& coordinate = along ? half.middle.shift : half.middle.angle;
    coordinate -= step;
    if (!explore(half, begin, allowance)) return false;
    coordinate += 2 * step;
    return explore(half, begin, allowance);
  }

  void try_critical_points(const PositionRange& range, std::size_t begin) {
    std::vector<const Arc*> edges;
    for (std::size_t i = begin; i < open_.size(); ++i) edges.push_back(&scene_.edges[open_[i]]);
    const TangentFrame base = base_.from.advanced(scene_.space, range.middle.shift);
    for (const auto [shift, angle] : critical_positions(scene_.space, base, range.reach,
                                                        scene_.length, edges, range.middle.angle)) {
      if (std::abs(std::remainder(angle - range.middle.angle, 2 * kPi)) >
          range.spread + kMargin / 4)
        continue;
      if (++ranges_ % 256 == 0) checkpoint();
      if (ranges_ % 16 == 0 && !is_promising(begin)) return;
      try_arc(place({std::clamp(range.middle.shift + shift, 0.0, base_.length), angle}), begin);
    }
  }

  static constexpr double kFine = 0.1;  // Wider ranges are not worth a trial arc.
  // These costs are counted in tests of an arc against an edge.
  static constexpr double kArcWork = 8, kPairWork = 30;

  const ArcScene& scene_;
  const Arc base_;
  Goal& goal_;
  double lever_;  // A point of the arc moves this far per radian of angle.
  std::vector<char> meets_base_;
  std::vector<int> touched_, open_;  // These are stacks, with the current range's entries on top.
  double work_ = 0;
  std::int64_t ranges_ = 0;
};

}  // namespace

void search_edge(const ArcScene& scene, int edge, Goal& goal) {
  const Arc& base = scene.edges[edge];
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
