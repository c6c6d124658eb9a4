// In the wall's vertical plane, x runs along the wall and y is the height. Each ceiling cuts that
// plane in a segment, and between segment ends the wall is shared out from the bottom up.
#include "support/walls.h"

namespace wayup {
namespace {

struct Ceiling {
  Vec3 left, right;
  bool supported;

  double height_at(double x) const {
    return left.y + (right.y - left.y) * ((x - left.x) / (right.x - left.x));
  }
};

/// These are coordinates in a wall's plane, with z the distance out of it.
struct WallPlane {
  Vec3 origin, out;

  Vec3 local(const Vec3& p) const {
    const Vec3 d = p - origin;
    return {d.y * out.x - d.x * out.y, p.z, d.x * out.x + d.y * out.y};
  }
};

bool is_supported(const PosedSolid& pose, int facet) {
  return pose.rule.overhangs(pose.slopes[facet]) &&
         bounds(pose.triangle(facet)).high.z > pose.free_height;
}

/// Adds the cut of a down-facing facet, in two parts if it dips to the bed.
void add_cut(const PosedSolid& pose, const WallPlane& plane, int facet,
             std::vector<Ceiling>& ceilings) {
  Triangle t = pose.triangle(facet);
  for (Vec3& p : t) p = plane.local(p);
  Vec3 ends[2];
  int found = 0;
  for (int k = 0; k < 3; ++k) {
    Vec3 near = t[k], far = t[(k + 1) % 3];
    if (near.z > far.z) std::swap(near, far);
    if (near.z > pose.solid.rounding || far.z <= pose.solid.rounding) continue;
    ends[found++] = near.z >= 0 ? near : near + (far - near) * (near.z / (near.z - far.z));
  }
  if (found < 2) return;
  const auto add = [&](Vec3 a, Vec3 b, bool supported) {
    if (a.x > b.x) std::swap(a, b);
    if (a.x < b.x) ceilings.push_back({a, b, supported});
  };
  const auto [low, high] =
      std::minmax(ends[0], ends[1], [](auto& a, auto& b) { return a.y < b.y; });
  const bool overhangs = pose.rule.overhangs(pose.slopes[facet]);
  if (!overhangs || low.y > pose.free_height || high.y <= pose.free_height) {
    return add(low, high, overhangs && low.y > pose.free_height);
  }
  const Vec3 brink = low + (high - low) * ((pose.free_height - low.y) / (high.y - low.y));
  add(low, brink, false);
  add(brink, high, true);
}

/// Returns the area of `strip` whose next ceiling up is supported. `active` all span the strip.
double strip_contact(const Polygon& strip, double x, std::vector<Ceiling>& active) {
  std::sort(active.begin(), active.end(),
            [x](const Ceiling& a, const Ceiling& b) { return a.height_at(x) < b.height_at(x); });
  double area = 0;
  Polygon rest = strip;
  for (const Ceiling& ceiling : active) {
    const HalfSpace above = HalfSpace::left_of(ceiling.left, ceiling.right);
    Polygon below = rest;
    if (ceiling.supported && clip(below, -above)) area += std::abs(projected_area(below));
    if (!clip(rest, above)) break;
  }
  return area;
}

}  // namespace

Ceilings::Ceilings(const PosedSolid& pose)
    : supported(pose.wide_bvh([&](int f) { return is_supported(pose, f); })),
      bare(pose.wide_bvh(
          [&](int f) { return pose.slopes[f] < -kClassSlack && !is_supported(pose, f); })) {}

double wall_contact(const PosedSolid& pose, const Ceilings& above, int wall) {
  const Triangle t = pose.triangle(wall);
  const Vec3 normal = pose.normal(wall), out = unit({normal.x, normal.y, 0});
  const WallPlane plane{
      *std::max_element(t.begin(), t.end(),
                        [&](auto& a, auto& b) { return dot(a, out) < dot(b, out); }),
      out};
  Box shaft = bounds(t);
  const Vec3 margin = Vec3{2, 2, 0} * pose.solid.rounding;
  shaft = {shaft.low - margin, shaft.high + margin};
  shaft.high.z = pose.height;
  const HalfSpace beyond = HalfSpace::through(plane.origin + out * pose.solid.rounding, out);

  const Polygon outline{plane.local(t[0]), plane.local(t[1]), plane.local(t[2])};
  const Box box = bounds(outline);
  const auto is_beside = [&](int node) {
    const Tapers& tapers = pose.solid.tapers;
    if (tapers.empty()) return false;
    const HalfSpace cut = pose.side_in_solid(beyond);
    const double gap = -pose.solid.rounding / 2;
    const Vec3 along{-out.y, out.x, 0};
    const Vec3 foot = pose.in_solid(plane.origin + along * box.centre().x);
    return tapers.lie_behind(node, cut, gap) || tapers.lie_behind(node, -cut, gap) ||
           tapers.miss_line(node, foot, pose.frame.z, box.size().x / 2 + 2 * pose.solid.rounding);
  };
  const auto may_cut = [&](const Triangle& other) {
    const Box own =
        bounds(Triangle{plane.local(other[0]), plane.local(other[1]), plane.local(other[2])});
    const double flush = pose.solid.rounding;
    return (own.low.z <= flush) & (own.high.z > flush) & (own.high.x > box.low.x) &
           (own.low.x < box.high.x) & (own.high.y > box.low.y);
  };
  std::vector<Ceiling> ceilings;
  const auto gather = [&](const WideBvh& wide_bvh) {
    wide_bvh.search(shaft, std::array{beyond, -beyond}, is_beside, [&](int f) {
      if (may_cut(pose.triangle(f))) add_cut(pose, plane, f, ceilings);
    });
    std::erase_if(ceilings, [&](const Ceiling& c) {
      return c.right.x <= box.low.x || c.left.x >= box.high.x ||
             std::max(c.left.y, c.right.y) <= box.low.y;
    });
  };
  // Most walls have no supported ceiling. The others matter only below one.
  gather(above.supported);
  if (std::none_of(ceilings.begin(), ceilings.end(), [](auto& c) { return c.supported; })) return 0;
  shaft.high.z = 0;
  for (const Ceiling& c : ceilings) shaft.high.z = std::max({shaft.high.z, c.left.y, c.right.y});
  gather(above.bare);
  std::sort(ceilings.begin(), ceilings.end(), [](auto& a, auto& b) { return a.left.x < b.left.x; });
  std::vector<double> cuts;
  for (const Ceiling& c : ceilings) cuts.insert(cuts.end(), {c.left.x, c.right.x});
  std::sort(cuts.begin(), cuts.end());

  double area = 0;
  std::vector<Ceiling> active;
  for (std::size_t i = 1, next = 0; i < cuts.size(); ++i) {
    const double left = cuts[i - 1], right = cuts[i];
    if (left == right) continue;
    while (next < ceilings.size() && ceilings[next].left.x <= left)
      active.push_back(ceilings[next++]);
    std::erase_if(active, [&](const Ceiling& c) { return c.right.x <= left; });
    Polygon strip = outline;
    if (clip(strip, HalfSpace{{1, 0, 0}, -left}) && clip(strip, HalfSpace{{-1, 0, 0}, right})) {
      area += strip_contact(strip, middle(strip).x, active);
    }
  }
  return area / std::hypot(normal.x, normal.y);
}

}  // namespace wayup
