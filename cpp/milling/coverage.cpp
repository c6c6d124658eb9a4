#include "milling/coverage.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// A first cell is the cutter's radius across, kept between these fractions of the part's size.
constexpr double kSmallestCell = 1.0 / 200, kLargestCell = 1.0 / 30;
// The finest is this many times narrower, or else this fraction of the size.
constexpr double kRefinement = 12, kFinestCell = 1.0 / 1000;
// A cell's corners are tried this far within it, where they belong to its facet alone.
constexpr double kInset = 3 * kToolTolerance;
constexpr std::size_t kGrain = 32;

struct Verdict {
  int approach;
  Outcome outcome;
  int tool = Approach::kNone;

  /// A change of tool does not split a cell: the area of each tool is only approximate.
  bool operator==(const Verdict& other) const {
    return approach == other.approach && outcome == other.outcome;
  }
};

double thinnest_mill(std::span<const Tool> tools) {
  double radius = kInfinity;
  for (const Tool& tool : tools) {
    if (tool.kind == Tool::Kind::kMill) radius = std::min(radius, tool.radius);
  }
  return radius;
}

class Cells {
 public:
  Cells(const Workpiece& part, std::span<const Approach> approaches, std::span<const Tool> tools)
      : part_(part),
        approaches_(approaches),
        tools_(tools),
        finest_cell_(
            std::max(cell_for(thinnest_mill(tools)) / kRefinement, kFinestCell * part.solid.size)),
        lengths_(approaches.size() * tools.size()),
        lowest_(lengths_.size(), kInfinity) {}

  void measure(int facet, std::span<const int> order, int preferred_tool) {
    preferred_tool_ = preferred_tool, first_cell_ = cell_for(tools_[preferred_tool].radius);
    // Cells are split along the longest edge, so that a needle is only ever cut across.
    Triangle t = part_.solid.triangle(facet);
    while (norm(t[1] - t[0]) < std::max(norm(t[2] - t[1]), norm(t[0] - t[2])))
      t = {t[1], t[2], t[0]};
    const Vec3 x = unit(t[1] - t[0]), z = part_.solid.normals[facet];
    facet_ = facet, order_ = order, origin_ = t[0], frame_ = {x, cross(z, x), z};
    first_fragment_ = fragments_.size(), samples_ = facet;
    Polygon whole;
    for (const Vec3& p : t) whole.push_back(flattened(frame_.local(p - origin_)));
    visit(std::move(whole));
  }

  Coverage finish() && {
    Coverage found{std::move(fragments_), {}};
    for (std::size_t i = 0; i < lengths_.size(); ++i)
      found.passes.push_back({lengths_[i], lowest_[i]});
    return found;
  }

 private:
  double cell_for(double radius) const {
    return std::clamp(radius, kSmallestCell * part_.solid.size, kLargestCell * part_.solid.size);
  }

  void visit(Polygon cell) {
    const Box box = bounds(cell);
    const double size = max_norm(box.size());
    if (size <= finest_cell_) {
      const Spot spot = spot_at(scattered_point(cell));
      return add(spot, judge(spot), projected_area(cell));
    }
    // Trying the corners of a nearly finest cell would cost more than splitting it.
    if (size <= first_cell_ && size > 2 * finest_cell_) {
      const Vec3 centre = middle(cell);
      const Verdict verdict = judge(spot_at(centre));
      const auto agrees = [&](const Vec3& corner) {
        const double fragment = std::min(0.5, kInset / norm(centre - corner));
        const Spot spot = spot_at(corner + (centre - corner) * fragment);
        const Verdict there = judge(spot);
        if (there == verdict && there.tool != verdict.tool) add(spot, there, 0);
        return there == verdict;
      };
      if (std::ranges::all_of(cell, agrees))
        return add(spot_at(centre), verdict, projected_area(cell));
    }
    checkpoint_at(++steps_);
    const Vec3 across = box.size().x == size ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
    Polygon rest;
    if (clip(cell, HalfSpace::through(box.centre(), across), &rest)) visit(std::move(cell));
    if (!rest.empty()) visit(std::move(rest));
  }

  /// Middles would all fall on one side of a straight boundary.
  Vec3 scattered_point(const Polygon& cell) {
    ++samples_;
    double due = std::fmod(samples_ * std::numbers::sqrt2, 1.0) * projected_area(cell);
    std::size_t k = 2;
    for (; k + 1 < cell.size(); ++k) {
      if ((due -= cross(cell[k - 1] - cell[0], cell[k] - cell[0]).z / 2) < 0) break;
    }
    return sample_point({cell[0], cell[k - 1], cell[k]}, samples_);
  }

  Spot spot_at(const Vec3& p) const { return {facet_, origin_ + frame_.world(p)}; }

  Verdict judge(const Spot& spot) {
    for (const int number : order_) {
      const Approach& approach = approaches_[number];
      const std::size_t row = number * tools_.size();
      const int tool =
          approach.cut(spot, tools_, preferred_tool_, std::span(lengths_).subspan(row));
      if (tool == Approach::kNone) continue;
      lowest_[row + tool] = std::min(lowest_[row + tool], dot(spot.point, approach.direction()));
      return {number, Outcome::kCut, tool};
    }
    std::optional<Verdict> best;
    for (const int number : order_) {
      const Outcome outcome = approaches_[number].why_not(spot, tools_);
      if (!best || outcome < best->outcome) best = {number, outcome};
      if (outcome == Outcome::kCorner) break;
    }
    return best.value_or(Verdict{-1, Outcome::kUndercut});
  }

  /// What one pass cuts of the facet is one fragment. Those come first among the facet's.
  void add(const Spot& spot, const Verdict& verdict, double area) {
    std::size_t i = first_fragment_;
    for (; verdict.outcome == Outcome::kCut && i < fragments_.size(); ++i) {
      if (fragments_[i].outcome != Outcome::kCut) break;
      if (fragments_[i].approach == verdict.approach && fragments_[i].tool == verdict.tool)
        return void(fragments_[i].area += area);
    }
    fragments_.push_back({spot, verdict.approach, verdict.tool, verdict.outcome, area});
    if (verdict.outcome == Outcome::kCut) std::swap(fragments_[i], fragments_.back());
  }

  const Workpiece& part_;
  std::span<const Approach> approaches_;
  std::span<const Tool> tools_;
  const double finest_cell_;
  std::size_t steps_ = 0;
  std::vector<Fragment> fragments_;
  std::vector<double> lengths_, lowest_;  // These have an entry for each pass.

  // These are for the facet in hand.
  int facet_ = 0, preferred_tool_ = 0;
  double first_cell_ = 0;
  std::span<const int> order_;
  Vec3 origin_{};
  Frame frame_{};
  std::size_t first_fragment_ = 0;
  std::int64_t samples_ = 0;
};

}  // namespace

Coverage measure_coverage(const Workpiece& part, std::span<const Approach> approaches,
                          std::span<const Tool> tools, const Orders& orders) {
  const std::span<const int> facets = orders.facets;
  std::vector<Coverage> parts(range_count(facets.size(), kGrain));
  parallel_ranges(facets.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    Cells cells(part, approaches, tools);
    for (std::size_t i = begin; i < end; ++i) {
      if (part.solid.areas[facets[i]] == 0) continue;
      const auto row = orders.approaches.subspan(i * approaches.size(), approaches.size());
      const auto last = std::ranges::find_if(row, [](int number) { return number < 0; });
      cells.measure(facets[i], {row.begin(), last}, orders.tools[i]);
    }
    parts[begin / kGrain] = std::move(cells).finish();
  });
  Coverage whole{{}, std::vector<Pass>(approaches.size() * tools.size())};
  for (const Coverage& some : parts) {
    whole.fragments.insert(whole.fragments.end(), some.fragments.begin(), some.fragments.end());
    for (std::size_t i = 0; i < some.passes.size(); ++i) {
      Pass& pass = whole.passes[i];
      pass.least_length = std::max(pass.least_length, some.passes[i].least_length);
      pass.lowest = std::min(pass.lowest, some.passes[i].lowest);
    }
  }
  return whole;
}

}  // namespace wayup
