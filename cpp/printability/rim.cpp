#include "printability/rim.h"

#include "core/convex.h"
#include "printability/layer.h"

namespace wayup {
namespace {

// Bridges are tried at even angles. With this many, a span between parallel walls is at most 0.2%
// too long; and those square to the main anchor and along the main free side are tried exactly.
constexpr int kLines = 24;
// Rounding to float32 may lengthen a span by this many millimetres.
constexpr double kSlack = 1e-4;
constexpr double kAlong = 1e-6;  // A line with a smaller sine to an edge runs along it.
// A piece of an edge is this many millimetres long, unless that would make more than so many.
constexpr double kPiece = 1, kMostPieces = 200;
// The roof of a round hole closes by itself if its overhang is at most this many millimetres wide.
// That allows for a bearing of 22 mm.
constexpr double kNarrowArch = 16;
// A fillet with a radius of 5 mm rises its last kFinestLayer over this many millimetres.
constexpr double kFilletTop = 0.75;
// A meshed arch may spring from its anchors at only this fraction of the slope of a true circle.
constexpr double kFaceted = 0.8;

}  // namespace

int RimEdge::piece_count() const {
  return static_cast<int>(std::clamp(std::ceil(norm(run()) / kPiece), 1.0, kMostPieces));
}

RimEdge RimEdge::piece(int k, int count) const {
  const Vec3 stride = (to - from) / static_cast<double>(count);
  return {k ? from + stride * k : from, k + 1 < count ? from + stride * (k + 1) : to, is_anchor,
          is_prop};
}

Rim::Rim(std::vector<RimEdge> edges, double gradient, double top, const PosedSolid& pose,
         Spans spans)
    : edges_(std::move(edges)), gradient_(gradient), top_(top), pose_(&pose), spans_(spans) {
  std::vector<Box> box_of(edges_.size());
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    box_of[e].add(flattened(edges_[e].from)), box_of[e].add(flattened(edges_[e].to));
  }
  bvh_ = Bvh(box_of);
  boxes_ = bvh_.fit([&](Box& box, int e) { box.add(box_of[e].grown(kSlack)); });
  anchor_boxes_ = bvh_.fit([&](Box& box, int e) {
    if (edges_[e].is_anchor) box.add(box_of[e].grown(kSlack));
  });
  choose_lines();
}

void Rim::choose_lines() {
  // These are the longest free edge and the longest anchored one.
  Vec3 longest[2] = {{0, 0, 0}, {0, 0, 0}};
  for (const RimEdge& edge : edges_) {
    Vec3& best = longest[edge.is_anchor];
    if (dot(edge.run(), edge.run()) > dot(best, best)) best = edge.run();
  }
  if (is_zero(longest[true])) return;
  const Vec3 along = unit(longest[true]), square{along.y, -along.x, 0};
  const auto offer = [&](const Vec3& line) {
    const auto ends_on_anchor = [&](const Vec3& way) {
      return std::any_of(edges_.begin(), edges_.end(), [&](const RimEdge& edge) {
        return edge.is_anchor && cross(way, edge.run()).z > kAlong * max_norm(edge.run());
      });
    };
    if (ends_on_anchor(line) && ends_on_anchor(-line)) lines_.push_back(line);
  };
  for (int k = 0; k < kLines; ++k) {
    offer(square * std::cos(kPi * k / kLines) + along * std::sin(kPi * k / kLines));
  }
  if (!is_zero(longest[false])) offer(unit(longest[false]));
}

Rim::Exit Rim::exit(const Vec3& p, const Vec3& way, double limit, Props props,
                    bool only_anchors) const {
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
    return std::min(std::min(width - std::abs(dx * side.x + dy * side.y), ahead + depth),
                    nearest.distance - (ahead - depth)) >= 0;
  };
  const auto is_sooner = [&](const Box& a, const Box& b) {
    return (a.low.x - b.low.x) * way.x + (a.low.y - b.low.y) * way.y <= 0;
  };
  const auto meet = [&](int e) {
    const RimEdge& edge = edges_[e];
    if (only_anchors && !edge.is_anchor) return false;
    if (edge.is_prop && props == Props::kPassedOver) return false;
    const double a = dot(edge.from - p, side), b = dot(edge.to - p, side);
    if (a > 0 || b < 0 || a == b) return false;  // A line leaves with `from` on its right.
    const Vec3 met = edge.from + (edge.to - edge.from) * (a / (a - b)) - p;
    const double distance = dot(met, way);
    // A thread lies over itself. An edge that the patch cannot rise or fall to is on another turn.
    const bool is_this_turn = std::abs(met.z) <= gradient_ * distance + kLayer;
    if (distance >= 0 && distance <= nearest.distance && is_this_turn) {
      const bool holds = edge.is_anchor && edge.debt <= spans_.ledge + kSlack;
      nearest = {distance, holds && met.z <= kLayer, -met.z}, is_found = true;
    }
    return false;
  };
  bvh_.search(only_anchors ? anchor_boxes_ : boxes_, is_on_the_way, meet, is_sooner);
  return is_found ? nearest : Exit{kInfinity, false};
}

double Rim::reach(const Vec3& p, double limit, double enough) const {
  const Vec3 at = flattened(p);
  double least = kInfinity;
  const auto is_near = [&](const Box& box) {
    const double within = std::min(least, limit) + kSlack;
    return squared_distance(box, at) <= within * within;
  };
  const auto is_nearer = [&](const Box& a, const Box& b) {
    return squared_distance(a, at) <= squared_distance(b, at);
  };
  const auto try_anchor = [&](int e) {
    const RimEdge& edge = edges_[e];
    const Vec3 inward = edge.inward();
    if (!edge.is_anchor || dot(inward, p - edge.from) < -kSlack * max_norm(inward)) return false;

    // Find the nearest point of the anchor that is not too high.
    Vec3 low = edge.from, high = edge.to;
    if (low.z > high.z) std::swap(low, high);
    const double ceiling = p.z + kLayer - kSlack;
    if (low.z > ceiling) return false;
    if (high.z > ceiling) high = low + (high - low) * ((ceiling - low.z) / (high.z - low.z));
    const Vec3 gap = nearest_on_segment(flattened(low), flattened(high), at) - at;
    const double distance = norm(gap), total = distance + edge.debt;
    if (total > std::min(least, limit + kSlack)) return false;
    if (p.z - high.z > gradient_ * distance + kLayer) return false;

    if (distance > kSlack) {
      const Exit first = exit(p, gap / distance, distance - kSlack, Props::kAnchor);
      if (!first.is_anchored && first.distance < kInfinity) return false;
    }
    least = total;
    return least <= enough + kSlack;
  };
  bvh_.search(anchor_boxes_, is_near, try_anchor, is_nearer);
  return least;
}

bool Rim::stays_in_layer(const Vec3& p, const Vec3& way, double distance) const {
  // This is how far the line gets, at some height above `p`, before the roof rises past it.
  const auto clear_run = [&](double rise) {
    if (top_ <= p.z + rise) return kInfinity;
    const Vec3 start = pose_->in_solid(p + Vec3{0, 0, rise});
    const auto hit = pose_->solid.shoot(start, pose_->frame.world(way), +1, distance);
    return hit && pose_->rule.overhangs(pose_->slopes[hit->facet]) ? hit->distance : kInfinity;
  };
  const double run = clear_run(kFinestLayer);
  if (run == kInfinity) return true;
  // The top of a fillet rises into a level roof so steeply that its last layer is only a ledge.
  return run <= kFilletTop && clear_run(kLayer) == kInfinity;
}

/// The point must be no lower than the arc that springs from both anchors at the overhang limit. A
/// roof with a shallow pitch is lower than that.
bool Rim::is_in_narrow_arch(const Exit& ahead, const Exit& behind) const {
  const double span = ahead.distance + behind.distance;
  if (span > kNarrowArch) return false;
  const double springing = kFaceted * std::atan2(1, pose_->rule.run_per_rise());
  const double radius = span / 2 / std::sin(springing);
  const double off_middle = (ahead.distance - behind.distance) / 2;
  const double arc = std::sqrt(std::max(0.0, radius * radius - off_middle * off_middle)) -
                     radius * std::cos(springing);
  const double rise_by_span = ahead.drop * behind.distance + behind.drop * ahead.distance;
  return rise_by_span >= (arc - kLayer) * span;
}

double Rim::span_along(const Vec3& p, int line, double limit, Props props) const {
  const Vec3& way = lines_[line];
  const Exit ahead = exit(p, way, limit + kSlack, props, true);
  if (!ahead.is_anchored) return kInfinity;
  const Exit behind = exit(p, -way, limit + kSlack - ahead.distance, props, true);
  const bool is_spanned = behind.is_anchored && exit(p, way, ahead.distance, props).is_anchored &&
                          exit(p, -way, behind.distance, props).is_anchored;
  if (!is_spanned) return kInfinity;
  const bool is_bridge =
      is_in_narrow_arch(ahead, behind) ||
      (stays_in_layer(p, way, ahead.distance) && stays_in_layer(p, -way, behind.distance));
  return is_bridge ? ahead.distance + behind.distance : kInfinity;
}

double Rim::shortest_span(const Vec3& p, double enough, int& hint) const {
  const int count = line_count();
  const Box near = Box{flattened(p), flattened(p)}.grown(spans_.bridge / 2 + kSlack);
  const auto is_near = [&](const Box& box) { return box.overlaps(near); };
  if (count == 0 || !bvh_.search(anchor_boxes_, is_near, [](int) { return true; })) {
    return kInfinity;
  }
  double shortest = kInfinity;
  for (int k = 0, first = hint % count; k < count && shortest > enough + kSlack; ++k) {
    const int line = (first + k) % count;
    const double span = span_along(p, line, std::min(shortest, spans_.bridge));
    if (span < shortest) shortest = span, hint = line;
  }
  return shortest;
}

}  // namespace wayup
