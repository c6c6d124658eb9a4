#include "printability/rim.h"

#include "core/convex.h"
#include "printability/layer.h"

namespace wayup {
namespace {

// Bridges are tried at even angles. With this many, a span between parallel walls is at most 0.2%
// too long; and those square to the main anchor and along the main free side are tried exactly.
constexpr int kLines = 24;
constexpr double kSlack = 1e-4;  // Millimetres by which float32 may lengthen a span.
constexpr double kAlong = 1e-6;  // A line with a smaller sine to an edge runs along it.

Vec3 run_of(const RimEdge& edge) { return flattened(edge.to - edge.from); }

}  // namespace

Rim::Rim(std::vector<RimEdge> edges, double gradient)
    : edges_(std::move(edges)), gradient_(gradient) {
  std::vector<Box> box_of(edges_.size());
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    box_of[e].add(flattened(edges_[e].from)), box_of[e].add(flattened(edges_[e].to));
  }
  tree_ = FacetTree(box_of);
  boxes_ = tree_.fit([&](Box& box, int e) { box.add(box_of[e].grown(kSlack)); });
  anchor_boxes_ = tree_.fit([&](Box& box, int e) {
    if (edges_[e].is_anchor) box.add(box_of[e].grown(kSlack));
  });
  choose_lines();
}

void Rim::choose_lines() {
  Vec3 longest[2] = {{0, 0, 0}, {0, 0, 0}};  // Free, and anchored.
  for (const RimEdge& edge : edges_) {
    Vec3& best = longest[edge.is_anchor];
    if (dot(run_of(edge), run_of(edge)) > dot(best, best)) best = run_of(edge);
  }
  if (is_zero(longest[true])) return;
  const Vec3 along = unit(longest[true]), square{along.y, -along.x, 0};
  const auto offer = [&](const Vec3& line) {
    const auto ends_on_anchor = [&](const Vec3& way) {
      return std::any_of(edges_.begin(), edges_.end(), [&](const RimEdge& edge) {
        return edge.is_anchor && cross(way, run_of(edge)).z > kAlong * max_norm(run_of(edge));
      });
    };
    if (ends_on_anchor(line) && ends_on_anchor(-line)) lines_.push_back(line);
  };
  for (int k = 0; k < kLines; ++k) {
    offer(square * std::cos(kPi * k / kLines) + along * std::sin(kPi * k / kLines));
  }
  if (!is_zero(longest[false])) offer(unit(longest[false]));
}

Rim::Exit Rim::exit(const Vec3& p, const Vec3& way, double limit, bool only_anchors) const {
  Exit nearest{limit, false};
  bool is_found = false;
  const Vec3 side{-way.y, way.x, 0};
  const auto is_on_the_way = [&](const Box& box) {
    if (box.empty()) return false;
    const double dx = (box.low.x + box.high.x) / 2 - p.x, dy = (box.low.y + box.high.y) / 2 - p.y;
    const double half_x = (box.high.x - box.low.x) / 2, half_y = (box.high.y - box.low.y) / 2;
    const double ahead = dx * way.x + dy * way.y;
    const double depth = half_x * std::abs(way.x) + half_y * std::abs(way.y);
    const double width = half_x * std::abs(way.y) + half_y * std::abs(way.x);
    return std::abs(dx * side.x + dy * side.y) <= width && ahead + depth >= 0 &&
           ahead - depth <= nearest.distance;
  };
  tree_.search(only_anchors ? anchor_boxes_ : boxes_, is_on_the_way, [&](int e) {
    const RimEdge& edge = edges_[e];
    if (only_anchors && !edge.is_anchor) return false;
    const double a = dot(edge.from - p, side), b = dot(edge.to - p, side);
    if (a > 0 || b < 0 || a == b) return false;  // A line leaves with `from` on its right.
    const Vec3 met = edge.from + (edge.to - edge.from) * (a / (a - b)) - p;
    const double distance = dot(met, way);
    // A thread lies over itself. An edge that the patch cannot rise or fall to is on another turn.
    const bool is_this_turn = std::abs(met.z) <= gradient_ * distance + kFinestLayer;
    if (distance >= 0 && distance <= nearest.distance && is_this_turn) {
      nearest = {distance, edge.is_anchor && met.z <= kLayer}, is_found = true;
    }
    return false;
  });
  return is_found ? nearest : Exit{kInfinity, false};
}

bool Rim::has_anchor_within(const Vec3& p, double reach) const {
  const Vec3 at = flattened(p);
  const Box near = Box{at, at}.grown(reach + kSlack);
  return tree_.search(
      anchor_boxes_, [&](const Box& box) { return box.overlaps(near); },
      [&](int e) {
        const RimEdge& edge = edges_[e];
        if (!edge.is_anchor || cross(run_of(edge), p - edge.from).z < 0) return false;
        Vec3 low = edge.from, high = edge.to;
        if (low.z > high.z) std::swap(low, high);
        const double ceiling = p.z + kLayer - kSlack;
        if (low.z > ceiling) return false;
        if (high.z > ceiling) high = low + (high - low) * ((ceiling - low.z) / (high.z - low.z));
        const Vec3 gap = nearest_on_segment(flattened(low), flattened(high), at) - at;
        const double distance = norm(gap);
        if (distance > reach + kSlack) return false;
        if (p.z - high.z > gradient_ * distance + kFinestLayer) return false;
        if (distance <= kSlack) return true;
        const Exit first = exit(p, gap / distance, distance - kSlack);
        return first.is_anchored || first.distance == kInfinity;
      });
}

double Rim::shortest_span(const Vec3& p, double limit, double enough, int& hint) const {
  const int count = static_cast<int>(lines_.size());
  const Box near = Box{flattened(p), flattened(p)}.grown(limit / 2 + kSlack);
  const auto is_near = [&](const Box& box) { return box.overlaps(near); };
  if (count == 0 || !tree_.search(anchor_boxes_, is_near, [](int) { return true; })) {
    return kInfinity;
  }
  double shortest = kInfinity;
  for (int k = 0, first = hint % count; k < count && shortest > enough + kSlack; ++k) {
    const int line = (first + k) % count;
    const double room = std::min(shortest, limit + kSlack);
    const Exit ahead = exit(p, lines_[line], room, true);
    if (!ahead.is_anchored) continue;
    const Exit behind = exit(p, -lines_[line], room - ahead.distance, true);
    if (behind.is_anchored && exit(p, lines_[line], ahead.distance).is_anchored &&
        exit(p, -lines_[line], behind.distance).is_anchored) {
      shortest = ahead.distance + behind.distance, hint = line;
    }
  }
  return shortest;
}

}  // namespace wayup
