#include "support/cell_bound.h"

#include <bit>

#include "core/parallel.h"
#include "mesh/self_intersections.h"

// Throughout, c is the cell's centre, and a direction of the cell is u = c + d, with |d| <= r. Both
// are unit vectors, so d has at most r across c, and r^2 / 2 along it.

namespace wayup {
namespace {

/// Returns the most by which dot(p, u) differs from dot(p, c), for a vector no longer than
/// `length`.
double play_of(const Vec3& p, double length, const CellShade& shade) {
  return shade.radius * (norm(cross(p, shade.centre)) + shade.radius * length);
}

}  // namespace

CellBound::CellBound(const Solid& solid, const SupportRule& rule, double least_overhang,
                     bool counts_volume)
    : solid_(solid),
      rule_(rule),
      least_overhang_(least_overhang),
      counts_volume_(counts_volume),
      is_covered_(solid.facets.size()) {
  ensure(!rule.bed_tolerance, "the part is lifted");
  parallel_for(is_covered_.size(), 512,
               [&](int f) { is_covered_[f] = is_covered(solid, f, solid.triangle(f)); });
}

Triangle CellBound::corners_of(const Piece& piece) const {
  Triangle t = solid_.triangle(piece.facet);
  const auto squared = [&](int k) { return dot(t[(k + 1) % 3] - t[k], t[(k + 1) % 3] - t[k]); };
  for (int bit = std::bit_width(unsigned{piece.path}) - 1; bit-- > 0;) {
    const double a = squared(0), b = squared(1), c = squared(2);
    const int k = a >= b && a >= c ? 0 : b >= c ? 1 : 2;
    t[(k + (piece.path >> bit & 1)) % 3] = (t[k] + t[(k + 1) % 3]) * 0.5;
  }
  return t;
}

double CellBound::area_of(const Piece& piece) const {
  return solid_.areas[piece.facet] / std::bit_floor(unsigned{piece.path});
}

void CellBound::settle(const Piece& piece, Settled& settled) const {
  settled.area += area_of(piece);
  if (!counts_volume_) return;
  const Vec3 weighted = solid_.normals[piece.facet] * area_of(piece),
             at = centroid(corners_of(piece));
  settled.normal = settled.normal + weighted;
  for (int k = 0; k < 3; ++k) settled.moments[k] = settled.moments[k] + weighted * at[k];
}

/// An overhang of a part on supports is always in contact. A beam can settle a piece only if
/// supports count on it at each of its slopes: it is a front throughout, or the rule leaves no
/// slope uncounted.
CellBound::Status CellBound::sort(const CellShade& shade, const Piece& piece,
                                  Settled& settled) const {
  const Slopes range = shade.slopes(piece.facet);
  if (rule_.overhangs(range.high)) {
    settle(piece, settled);
    return Status::kSettled;
  }
  const bool is_seamless = rule_.counts_walls && rule_.overhang_sine <= rule_.wall_sine;
  const double least_landing =
      rule_.counts_walls ? -rule_.wall_sine : rule_.wall_sine + 2 * kClassSlack;
  if (is_seamless || range.low > least_landing) return Status::kToTry;
  const bool may_count = rule_.overhangs(range.low) || range.high > std::min(least_landing, 0.0);
  return may_count ? Status::kOpen : Status::kDropped;
}

CellBound::Trial CellBound::try_beam(CellShade& shade, const Piece& piece, Settled& settled) const {
  const Triangle corners = corners_of(piece);
  if (is_covered_[piece.facet] && is_covered(solid_, piece.facet, corners)) {
    return {Status::kOpen, {Shade::kUnlikely, true}};
  }
  const Shading found = shade.shade(piece.facet, corners);
  const double least_slope = shade.slopes(piece.facet).low;
  const bool may_overhang = rule_.overhangs(least_slope);
  if (found.shade != Shade::kInContact && found.shade != Shade::kUnderSomething) {
    return {found.shade == Shade::kFree && !may_overhang ? Status::kDropped : Status::kOpen, found};
  }
  settle(piece, settled);
  settled.front_area += may_overhang ? 0 : area_of(piece);
  settled.shielded_area += found.shielded_area;
  if (found.shade == Shade::kUnderSomething) {
    const int last = std::ssize(settled.doubtful_areas) - 1;
    const int doublings = std::ilogb(least_slope / CellShade::kGentle);
    settled.doubtful_areas[std::min(last, doublings)] += area_of(piece);
  }
  return {Status::kSettled, found};
}

/// Such a facet covers its area times -dot(normal, u). That factor is at most r - dot(normal, c),
/// and at most the overhang's sine, or the facet would be an overhang.
double CellBound::shadow_of_walls(const CellShade& shade) const {
  double shadow = 0;
  for (int f = 0; f < solid_.facet_count() && rule_.overhang_sine > 0; ++f) {
    const double slope = dot(solid_.normals[f], shade.centre);
    const double lean = std::clamp(shade.radius - slope, 0.0, rule_.overhang_sine);
    shadow += rule_.overhangs(slope + shade.radius) ? 0 : solid_.areas[f] * lean;
  }
  return shadow;
}

double CellBound::least_contact(const Settled& settled, double shadow) const {
  // Contact is at least what is settled. It is also at least the least overhang of any direction
  // plus the settled fronts, since those overhang in no direction of the cell.
  double area = std::max(settled.area, least_overhang_ + settled.front_area);
  area -= settled.shielded_area;

  // A doubtful front is in contact unless its ceiling is no overhang. A shadow of s covers at most
  // s / slope of it, so the worst is for all of the shadow to fall on the least slopes first.
  for (double slope = CellShade::kGentle; const double doubtful : settled.doubtful_areas) {
    const double lost = std::min(doubtful, shadow / slope);
    area -= lost, shadow -= lost * slope, slope *= 2;
  }
  return area * (1 - kFlushFraction);
}

/// A column runs from an overhang down to a front or the bed. So the volume is the integral, over
/// all that is in contact, of -dot(normal, u) * (dot(point, u) - bed).
double CellBound::least_volume(const CellShade& shade, const Settled& settled,
                               std::span<const Piece> open) const {
  if (!counts_volume_) return 0;
  const Vec3& c = shade.centre;
  const double r = shade.radius;

  // 1. The bed is the least dot(vertex, u).
  double lowest_bed = kInfinity, highest_bed = kInfinity;
  for (const Vec3& p : solid_.vertices) {
    const double play = play_of(p, solid_.size, shade);
    lowest_bed = std::min(lowest_bed, dot(p, c) - play);
    highest_bed = std::min(highest_bed, dot(p, c) + play);
  }

  // 2. The settled pieces give -u'Mu, for the moments M. With the gradient g = (M + M')c,
  //    u'Mu = dot(g, c) / 2 + dot(g, d) + d'Md. The part of d along c adds at most r^2 |M| to the
  //    second term, and the third is at most r^2 |M|.
  const auto& m = settled.moments;
  const Vec3 gradient =
      m[0] * c.x + m[1] * c.y + m[2] * c.z + Vec3{dot(m[0], c), dot(m[1], c), dot(m[2], c)};
  const double size = std::sqrt(dot(m[0], m[0]) + dot(m[1], m[1]) + dot(m[2], m[2]));
  double volume = -dot(gradient, c) / 2 - r * norm(cross(gradient, c)) - 2 * r * r * size;

  // 3. They also give bed * dot(their normals' sum, u), which is least at a corner of its ranges.
  const double along = dot(settled.normal, c);
  const double play = play_of(settled.normal, norm(settled.normal), shade);
  volume += std::min({lowest_bed * (along - play), lowest_bed * (along + play),
                      highest_bed * (along - play), highest_bed * (along + play)});

  // 4. A wall that leans out was counted as if it had a column, at most as tall as the solid.
  volume -= settled.area * rule_.wall_sine * solid_.size;

  // 5. An open piece that faces down can only add. Columns may land on all of one that faces up.
  for (const Piece& piece : open) {
    const double slope = shade.slopes(piece.facet).high;
    if (slope <= 0) continue;
    const Vec3 at = centroid(corners_of(piece));
    volume -= area_of(piece) * slope * (dot(at, c) + r * norm(at) - lowest_bed);
  }
  return std::max(volume, 0.0) * (1 - kFlushFraction);
}

}  // namespace wayup
