#include "estimate/bands.h"

#include <numeric>

#include "core/parallel.h"
#include "printability/sections.h"

namespace wayup {
namespace {

// A band's volume comes from this many sections.
constexpr int kSections = 8;
// Infill is looked for this many millimetres beside the skin.
constexpr double kBeside = 2;
// Skin lies in narrow strips where they are less than this many millimetres wide.
constexpr double kNarrowStrip = 4;
constexpr double kGolden = std::numbers::phi - 1;

double fraction_of(double value) { return value - std::floor(value); }

class Survey {
 public:
  Survey(const Standing& part, const Profile& profile, int count)
      : part_(part),
        solid_(part.solid),
        profile_(profile),
        step_(part.height / count),
        wall_(profile.walls > 0
                  ? profile.outer.spacing + (profile.walls - 1) * profile.inner.spacing
                  : 0),
        top_(profile.top_layers * profile.layer_height),
        bottom_(profile.bottom_layers * profile.layer_height) {}

  /// Returns the walls of one layer.
  Band walls(const std::vector<Contour>& contours, int points) const {
    Band band;
    Box box;
    double turns = 0, inner_seconds = 0;
    for (const Contour& contour : contours) {
      double length = 0, area = 0;
      for (std::size_t i = 1; i < contour.size(); ++i) {
        length += norm(contour[i] - contour[i - 1]), box.add(contour[i]);
        area += cross(contour[i - 1] - contour[0], contour[i] - contour[0]).z;
      }
      Pace outer = profile_.outer, inner = profile_.inner;
      if (length <= profile_.small_loop) outer.speed = inner.speed = profile_.small_loop_speed;
      band.outer_length += length, band.outer_seconds += profile_.seconds_round(contour, outer);
      inner_seconds += profile_.seconds_round(contour, inner);
      if (norm(contour.back() - contour[0]) > length / 100) continue;  // It is part of a loop.
      ++band.loops, band.islands += area > 0, turns += area > 0 ? 1 : -1;
    }
    if (!(band.outer_length > 0)) return {};

    const Depths depths = depths_along(contours, band.outer_length, points);
    const double length = band.outer_length, height = profile_.layer_height;
    // By Steiner's formula, walls lose this much area round an outline, and gain it round a hole.
    const double area = std::max(length * depths.whole - kPi * turns * depths.squared, 0.0);
    band.outer_volume = std::min(area, length * depths.outer) * height;
    band.inner_volume = area * height - band.outer_volume;
    band.inner_seconds =
        inner_seconds / length * band.inner_volume / height / profile_.inner.spacing;
    band.core_outline = length * depths.with_core, band.span = norm(box.size());
    band.outer_length *= depths.lines, band.outer_seconds *= depths.lines;
    return band;
  }

  /// Adds the skin behind the facets that face up, for a `sense` of 1, or down, for -1.
  void add_skin(std::vector<Band>& bands, int sense, int points) const {
    const auto shadow = [&](int f) {
      return std::max(sense * dot(solid_.normals[f], part_.frame.z), 0.0) * solid_.areas[f];
    };
    double total = 0;
    for (int f = 0; f < solid_.facet_count(); ++f) total += shadow(f);
    const double share = total / points;
    double due = share / 2;
    for (int f = 0, n = 0; f < solid_.facet_count() && share > 0; ++f) {
      for (due -= shadow(f); due < 0 && n < points; due += share)
        add_skin_at(bands, f, sense, ++n, share);
    }
  }

 private:
  /// These are means along the outline.
  struct Depths {
    double outer = 0, whole = 0, squared = 0;
    double with_core = 0;  ///< This is the fraction that has room for infill behind it.
    double lines = 0;      ///< This is less than 1 if both sides of a thin fin share one line.
  };

  Depths depths_along(const std::vector<Contour>& contours, double length, int points) const {
    Depths depths;
    const double step = length / points, filled = wall_ + profile_.inner.spacing / 2;
    double due = step * fraction_of(kGolden * contours[0][0].z / step_);
    for (const Contour& contour : contours) {
      for (std::size_t i = 1; i < contour.size(); ++i) {
        const Vec3 run = contour[i] - contour[i - 1];
        const double own = norm(run);
        for (due -= own; due < 0; due += step) {
          const Vec3 inward = part_.frame.world(Vec3{-run.y, run.x, 0} / own);
          const Vec3 start = part_.in_solid(contour[i] + run * (due / own));
          const auto hit = solid_.shoot(start, inward, +1, 2 * filled);
          const double depth = hit ? std::max(hit->distance, 0.0) / 2 : wall_;
          depths.outer += std::min(depth, profile_.outer.spacing) / points;
          depths.whole += depth / points, depths.squared += depth * depth / points;
          depths.with_core += hit ? 0 : 1.0 / points;
          depths.lines += std::min(depth / profile_.outer.spacing + 0.25, 1.0) / points;
        }
      }
    }
    return depths;
  }

  void add_skin_at(std::vector<Band>& bands, int facet, int sense, int n, double share) const {
    const Vec3 inward = part_.frame.z * -sense, start = sample_point(solid_.triangle(facet), n);
    const auto hit = solid_.shoot(start, inward, +1, top_ + bottom_);
    // Where the top and the bottom meet, they share the thickness.
    const double thinning = hit ? std::max(hit->distance, 0.0) / (top_ + bottom_ + kTiny) : 1;
    const double depth = (sense > 0 ? top_ : bottom_) * thinning;
    const Vec3 p = start + inward * (depth * fraction_of(n * kGolden));
    if (!(depth > 0) || is_in_wall(p)) return;

    const double level = dot(p, part_.frame.z) - part_.bed;
    const double last = static_cast<double>(bands.size() - 1);
    Band& band = bands[static_cast<std::size_t>(std::clamp(level / step_, 0.0, last))];
    const double cosine = std::abs(dot(solid_.normals[facet], inward)), volume = share * depth;
    const bool is_strip =
        depth * cosine < kNarrowStrip * std::sqrt(1 - std::min(cosine * cosine, 1.0));
    band.skin_volume += volume, band.sloping_skin += is_strip * volume;
    if (!is_strip && !hit && sense > 0) band.top_area += share;
    if (!is_strip && sense < 0 && level > bottom_) band.hanging_area += share;

    const double angle = 2 * kPi * n * std::numbers::sqrt3;
    const Vec3 way = part_.frame.world({std::cos(angle), std::sin(angle), 0});
    const Vec3 beside = p + way * kBeside;
    const bool is_by_infill = !solid_.shoot(p, way, +1, kBeside + wall_) &&
                              !solid_.shoot(beside, part_.frame.z, +1, top_) &&
                              !solid_.shoot(beside, -part_.frame.z, +1, bottom_);
    band.skin_margin += is_by_infill * volume;
  }

  /// Says whether the outline of the point's own layer is within the thickness of the walls.
  bool is_in_wall(const Vec3& p) const {
    const Vec3 &up = part_.frame.z, local = part_.frame.local(p) - Vec3{0, 0, part_.bed};
    Box disc;
    for (int k = 0; k < 3; ++k) {
      const double reach = wall_ * std::sqrt(std::max(1 - up[k] * up[k], 0.0));
      disc.low[k] = p[k] - reach, disc.high[k] = p[k] + reach;
    }
    const auto is_near = [&](int f) {
      const Triangle t = part_.triangle(f);
      Vec3 ends[2];
      int found = 0;
      for (int k = 0; k < 3; ++k) {
        const Vec3 &a = t[k], &b = t[(k + 1) % 3];
        if ((a.z > local.z) != (b.z > local.z))
          ends[found++] = a + (b - a) * ((local.z - a.z) / (b.z - a.z));
      }
      return found == 2 && norm(nearest_on_segment(ends[0], ends[1], local) - local) < wall_;
    };
    return solid_.bvh.search(
        solid_.boxes, [&](const Box& box) { return box.overlaps(disc); }, is_near);
  }

  const Standing& part_;
  const Solid& solid_;
  const Profile& profile_;
  const double step_, wall_, top_, bottom_;
};

/// Returns the area of the sides, as the layers' outlines see it.
double side_area(const Standing& part) {
  double area = 0;
  for (int f = 0; f < part.solid.facet_count(); ++f)
    area += norm(cross(part.solid.normals[f], part.frame.z)) * part.solid.areas[f];
  return area;
}

}  // namespace

int band_count(const Standing& part, const Profile& profile, int most) {
  return static_cast<int>(
      std::clamp(std::round(part.height / profile.layer_height), 1.0, 1.0 * most));
}

std::vector<Band> measure_bands(const Standing& part, const Connectivity& connectivity,
                                const Profile& profile, int count, int points) {
  const Survey survey(part, profile, count);
  const auto contours = contours_of(part, connectivity, count);
  std::vector<Band> bands(count);
  parallel_for(count, 8, [&](std::size_t i) {
    bands[i] = survey.walls(contours[i], std::max(points / count, 1));
  });

  // A section stands for its whole band, so the sides' true area corrects for what they all miss.
  double outlines = 0;
  for (const auto& own : contours) {
    for (const Contour& contour : own) {
      for (std::size_t i = 1; i < contour.size(); ++i)
        outlines += norm(contour[i] - contour[i - 1]);
    }
  }
  const double step = part.height / count, layers = step / profile.layer_height;
  const double scale = outlines > 0 ? side_area(part) / (outlines * profile.layer_height) : 0;
  const std::vector<double> areas = section_areas(part.solid, part.frame.z, count * kSections);
  for (int i = 0; i < count; ++i) {
    Band& band = bands[i];
    const auto own = areas.begin() + i * kSections;
    band.volume = std::accumulate(own, own + kSections, 0.0) * step / kSections;
    band.loops *= layers, band.islands *= layers;
    for (double* sum : {&band.outer_length, &band.outer_volume, &band.outer_seconds,
                        &band.inner_volume, &band.inner_seconds, &band.core_outline})
      *sum *= scale;
  }
  for (const int sense : {1, -1}) survey.add_skin(bands, sense, points / 2);
  return bands;
}

}  // namespace wayup
