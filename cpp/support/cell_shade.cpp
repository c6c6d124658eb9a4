#include "support/cell_shade.h"

namespace wayup {
namespace {

// A sheet has at most this many facets. A wider beam waits for a smaller cell.
constexpr std::size_t kLargestSheet = 150;
// Below this sine, the overhang limit is only a tolerance around the walls.
constexpr double kNextToWalls = 1e-3;
constexpr double kFlushMargin = 3;  // A measured ray may be off by this many roundings.
constexpr double kSlopeRounding = 1e-15;
constexpr double kPieceOverSpread = 2;  // A piece this much wider than its beam spreads is split.
// A ray through a simple point of a piece would pass through an edge of a symmetric part.
constexpr double kOddFractions[] = {0.3183098861837907, 0.3678794411714423, 0.313810672644767};

// At most this fraction of a piece may be shielded. With more, smaller pieces should do better.
constexpr double kMostShielded = 0.06;
// In a wider cell than this, it does not pay to look for shields.
constexpr double kSmallCell = 0.01;

// Fitting the tree to a kind of facet costs as much as one search for each so many facets.
constexpr std::size_t kFacetsPerSearch = 100;

double longest_side(const Triangle& t) {
  return std::max({norm(t[1] - t[0]), norm(t[2] - t[1]), norm(t[0] - t[2])});
}

}  // namespace

CellShade::CellShade(const Solid& solid, const Connectivity& connectivity, const SupportRule& rule,
                     const CubeCell& cell)
    : centre(cell.centre()),
      radius(cell.radius()),
      solid_(solid),
      connectivity_(connectivity),
      rule_(rule),
      corners_(cell.corners()),
      stretch_(1 / (1 - radius * radius / 2)),
      seen_at_(solid.facets.size()) {
  ensure(radius < 1, "a cell is well within a hemisphere");
}

Slopes CellShade::slopes(int facet) const {
  const Vec3& n = solid_.normals[facet];
  double low = kInfinity, high = -kInfinity;
  for (const Vec3& corner : corners_)
    low = std::min(low, dot(n, corner)), high = std::max(high, dot(n, corner));
  return {std::min(low, low * stretch_) - kSlopeRounding,
          std::max(high, high * stretch_) + kSlopeRounding};
}

/// A wall is stood upright on its outermost corner, which moves it by its height times its lean.
double CellShade::margin_of(int facet, const Slopes& range) const {
  const double lean = std::min(rule_.wall_sine, std::max(-range.low, range.high));
  const bool may_be_wall = range.low <= rule_.wall_sine;
  return kFlushMargin * solid_.rounding + may_be_wall * lean * longest_side(solid_.triangle(facet));
}

bool CellShade::Rays::meet(const Vec3& a, const Vec3& b) const {
  double first = 0, last = 1;
  for (const HalfSpace& side : sides) {
    const double from = side(a), to = side(b);
    if (std::min(from, to) >= 0) continue;
    if (std::max(from, to) < 0) return false;
    if (from < 0) first = std::max(first, from / (from - to));
    if (to < 0) last = std::min(last, from / (from - to));
  }
  return first <= last;
}

CellShade::Rays CellShade::rays_from(int facet, const Triangle& piece, const Slopes& range) const {
  // Directions that are behind the facet need no ray.
  const Vec3& normal = solid_.normals[facet];
  Polygon ways(corners_.begin(), corners_.end());
  if (!clip(ways, HalfSpace{normal, 2 * (rule_.wall_sine + kClassSlack)}))
    ways.assign(corners_.begin(), corners_.end());

  Rays rays{};
  rays.facet = facet;
  rays.may_lean_out = rule_.counts_walls && rule_.wall_sine > 0 && range.low < 0;
  rays.outside = HalfSpace::through(piece[0] + normal * solid_.rounding, normal);
  rays.start = piece[0] * kOddFractions[0] + piece[1] * kOddFractions[1] +
               piece[2] * kOddFractions[2] + normal * (2 * solid_.rounding);
  rays.way = middle(ways);
  rays.way = unit(rays.way + normal * std::max(0.0, -dot(rays.way, normal)));

  // Each side is tilted out until no ray leaves through it.
  const double margin = margin_of(facet, range);
  const auto side = [&](Vec3 inward) {
    inward = inward / (norm(inward) + kTiny);
    double tilt = 0;
    for (const Vec3& way : ways) tilt = std::max(tilt, -dot(inward, way) / dot(centre, way));
    inward = inward + centre * tilt;
    return HalfSpace{inward,
                     margin * (1 + tilt) - std::min({dot(inward, piece[0]), dot(inward, piece[1]),
                                                     dot(inward, piece[2])})};
  };
  Vec3 longest{0, 0, 0};
  for (int k = 0; k < 3; ++k) {
    const Vec3 across = cross(centre, piece[(k + 1) % 3] - piece[k]);
    rays.sides[k] = side(dot(normal, centre) < 0 ? -across : across);
    if (dot(across, across) > dot(longest, longest)) longest = across;
  }
  rays.sides[3] = side(cross(centre, longest)), rays.sides[4] = side(cross(longest, centre));
  rays.sides[5] = side(centre);
  const double lean = std::min(-range.low, rule_.wall_sine);
  const double behind = rays.may_lean_out ? lean * solid_.size + margin : 0;
  rays.sides[6] = {normal, rays.outside.offset + behind};
  return rays;
}

bool CellShade::is_of(Kind kind, int facet) const {
  const Slopes range = slopes(facet);
  if (kind == kMayOverhang) return rule_.overhangs(range.low);
  return range.low < 0 && !rule_.overhangs(range.high);
}

const std::vector<Box>& CellShade::boxes_for(Kind kind) {
  auto& [searches, boxes] = fitted_[kind];
  if (++searches == 1 + solid_.facets.size() / kFacetsPerSearch) {
    boxes = solid_.bvh.fit([&](Box& box, int f) {
      if (is_of(kind, f)) box.add(bounds(solid_.triangle(f)));
    });
  }
  return boxes.empty() ? solid_.boxes : boxes;
}

template <class Wanted>
std::optional<double> CellShade::find(const Rays& rays, double top, Kind kind, Wanted is_wanted) {
  const HalfSpace below{-centre, top};
  std::optional<double> distance;
  solid_.bvh.search(
      boxes_for(kind),
      [&](const Box& box, int node) {
        return !box.empty() && !below.misses(box) &&
               std::ranges::none_of(rays.sides, [&](auto& side) {
                 return side.misses(box) || solid_.tapers.lie_behind(node, side);
               });
      },
      [&](int f) {
        if (f == rays.facet || !is_of(kind, f)) return false;
        const Triangle t = solid_.triangle(f);
        for (const HalfSpace& side : rays.sides) {
          if (std::max(std::max(side(t[0]), side(t[1])), side(t[2])) <= 0) return false;
        }
        Polygon within(t.begin(), t.end());
        if (!clip_all(within, rays.sides) || !clip(within, below) || !is_wanted(f, within))
          return false;
        distance = norm(middle(within) - rays.start);
        return true;
      });
  return distance;
}

/// Returns the sheet that holds the facet `first`, if it spans the beam.
CellShade::Sheet CellShade::sheet_across(const Rays& rays, int first, bool any_ceiling) {
  sheet_ = {first}, seen_at_[first] = ++stamp_;
  Sheet sheet = Sheet::kOverhang;
  for (std::size_t i = 0; i < sheet_.size(); ++i) {
    const int f = sheet_[i];
    const Triangle t = solid_.triangle(f);
    if (const Slopes range = slopes(f); !rule_.overhangs(range.high)) {
      // A sheet that the ray also leaves by may have turned back round an edge.
      const bool is_way_out =
          dot(solid_.normals[f], rays.way) >= 0 && pierces(rays.start, rays.way, t);
      if (!any_ceiling || range.low > 0 || is_way_out) return Sheet::kNone;
      sheet = Sheet::kCeiling;
    }
    for (int k = 0; k < 3; ++k) {
      const int g = connectivity_.across[3 * f + k];
      const Vec3 &a = t[k], &b = t[(k + 1) % 3];
      if (!rays.meet(a, b)) continue;
      // Across a crack, one facet need not run along the whole edge.
      if (g == Connectivity::kNone ||
          std::ranges::count(solid_.facets[g], solid_.facets[f][k]) +
                  std::ranges::count(solid_.facets[g], solid_.facets[f][(k + 1) % 3]) <
              2)
        return Sheet::kNone;
      if (seen_at_[g] == stamp_) continue;
      // Behind the wall that a ceiling springs from, a ray is in the solid already.
      const bool is_springing = rays.outside(a) <= 0 && rays.outside(b) <= 0 &&
                                dot(centroid(solid_.triangle(g)) - a, solid_.normals[f]) > 0;
      if (!is_springing) seen_at_[g] = stamp_, sheet_.push_back(g);
    }
    if (sheet_.size() > kLargestSheet) return Sheet::kNone;
  }
  return sheet;
}

/// Returns the highest point, along the centre, of the last sheet within the beam.
double CellShade::top_of_sheet(const Rays& rays) const {
  double top = -kInfinity;
  for (const int f : sheet_) {
    const Triangle t = solid_.triangle(f);
    if (std::ranges::all_of(t, [&](const Vec3& p) { return dot(p, centre) <= top; })) continue;
    if (Polygon within(t.begin(), t.end()); clip_all(within, rays.sides)) {
      for (const Vec3& p : within) top = std::max(top, dot(p, centre));
    }
  }
  return top;
}

/// Says whether `other` may reach so far above a wall in its plane that leaning carries it past
/// rounding.
bool CellShade::rises_above(int other, int facet) const {
  const Triangle own = solid_.triangle(facet);
  return std::ranges::any_of(solid_.triangle(other), [&](const Vec3& p) {
    return std::ranges::all_of(own, [&](const Vec3& q) {
      return (dot(p - q, centre) + radius * norm(p - q)) * rule_.wall_sine > solid_.rounding / 2;
    });
  });
}

/// A facet that faces down but is no overhang takes the supports' place. Seen from above, it lies
/// in a strip, which crosses each level line of the piece. The sum stops once it passes `most`.
double CellShade::shielded_area(const Rays& rays, const Triangle& piece, double top, double most) {
  double area = 0;
  if (rule_.overhang_sine == 0) return area;
  const auto add_strip = [&](int f, const Polygon& within) {
    const bool is_in_front =
        std::ranges::any_of(within, [&](const Vec3& p) { return rays.outside(p) > 0; });
    if (!is_in_front && !rises_above(f, rays.facet)) return false;
    const double width =
        norm(bounds(within).size()) * std::min(rule_.overhang_sine, -slopes(f).low) +
        2 * solid_.rounding;
    const Vec3 meeting = cross(solid_.normals[f], solid_.normals[rays.facet]);
    const double sine = std::max(std::abs(dot(meeting, centre)) - radius * norm(meeting), 0.0);
    area += longest_side(piece) * width / (sine + kSlopeRounding);
    return area > most;
  };
  find(rays, top, kMayShield, add_strip);
  return area;
}

Shading CellShade::shade(int facet, const Triangle& piece) {
  const Slopes range = slopes(facet);
  const Rays rays = rays_from(facet, piece, range);
  const auto hit = solid_.shoot(rays.start, rays.way, 0);
  std::optional<double> distance;

  // 1. Under a ceiling, see whether it spans the beam and nothing else comes first.
  const bool is_likely = hit && rule_.overhangs(dot(solid_.normals[hit->facet], rays.way));
  if (is_likely) {
    const bool any_ceiling = rule_.overhang_sine < kNextToWalls && range.low > kGentle;
    if (const Sheet sheet = sheet_across(rays, hit->facet, any_ceiling); sheet != Sheet::kNone) {
      if (sheet == Sheet::kOverhang && (!any_ceiling || radius < kSmallCell)) {
        const double most = kMostShielded * norm(area_vector(piece)) / 2;
        if (const double area = shielded_area(rays, piece, top_of_sheet(rays), most); area <= most)
          return {Shade::kInContact, false, area};
      }
      if (any_ceiling) return {Shade::kUnderSomething};
    }
    distance = hit->distance;
  } else {
    // 2. Otherwise see whether any overhang is in the beam.
    distance = find(rays, kInfinity, kMayOverhang, [](int, const Polygon&) { return true; });
    if (!distance) return {Shade::kFree};
  }

  // 3. A smaller piece helps only if this one is wider than the beam spreads.
  return {is_likely ? Shade::kLikely : Shade::kUnlikely,
          longest_side(piece) > kPieceOverSpread * (radius * *distance + margin_of(facet, range))};
}

}  // namespace wayup
