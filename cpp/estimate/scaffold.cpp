#include "estimate/scaffold.h"

#include <bit>
#include <unordered_map>

#include "core/parallel.h"

namespace wayup {
namespace {

// No support fits under an overhang that is lower than this many millimetres.
constexpr double kLeastRoom = 0.5;
// Each cell under an overhang gets about this many rays.
constexpr double kRaysPerCell = 3;
// A mm of an overhang's edge counts for sampling as this many mm² of it, so thin ones are not
// missed.
constexpr double kEdgeWeight = 0.03;

using Bands = std::uint64_t;  // It has one bit for each band.

struct Cell {
  Bands filled = 0, tops = 0, feet = 0;
  bool is_on_bed = false;
};

std::int64_t key_of(std::int64_t column, std::int64_t row) { return column * (1LL << 32) + row; }

template <class Visit>
void each_band(Bands bands, Visit visit) {
  for (; bands; bands &= bands - 1) visit(std::countr_zero(bands));
}

}  // namespace

Scaffold measure_scaffold(const Standing& part, double overhang_sine, double pitch,
                          bool is_on_bed_only, int count, int points) {
  ensure(0 < count && count <= 64, "each band has a bit");
  const Solid& solid = part.solid;
  struct Overhang {
    int facet;
    double shadow, weight;
  };
  std::vector<Overhang> overhangs;
  double total = 0;
  for (int f = 0; f < solid.facet_count(); ++f) {
    const double slope = -dot(solid.normals[f], part.frame.z);
    if (slope <= overhang_sine) continue;
    const Box box = bounds(part.triangle(f));
    if (box.high.z <= kLeastRoom) continue;
    const double shadow = slope * solid.areas[f];
    overhangs.push_back({f, shadow, shadow + kEdgeWeight * norm(flattened(box.size()))});
    total += overhangs.back().weight;
  }
  Scaffold found{std::vector<ScaffoldBand>(count)};
  if (!(total > 0)) return found;

  // A large overhang gets larger cells, so that the rays still fill them all.
  const double side = std::max(pitch, std::sqrt(kRaysPerCell * total / points));
  const double share = std::max(total / points, side * side / (16 * kRaysPerCell));
  const double step = part.height / count;
  const auto band_at = [&](double z) {
    return static_cast<int>(std::clamp(z / step, 0.0, count - 1.0));
  };
  const auto place = [&](double x) { return static_cast<std::int64_t>(std::floor(x / side)); };
  std::unordered_map<std::int64_t, Cell> cells;
  double due = share / 2;
  std::int64_t n = 0;
  for (const auto& [facet, shadow, weight] : overhangs) {
    for (due -= weight; due < 0; due += share) {
      const Vec3 p = sample_point(part.triangle(facet), ++n);
      const auto hit = solid.shoot(part.in_solid(p), -part.frame.z, -1);
      const double foot = hit ? p.z - hit->distance : 0;
      if (p.z - foot <= kLeastRoom || (hit && is_on_bed_only)) continue;
      Cell& cell = cells[key_of(place(p.x), place(p.y))];
      for (int i = band_at(foot); i <= band_at(p.z); ++i) {
        const double within = std::min(p.z, (i + 1) * step) - std::max(foot, i * step);
        found.bands[i].volume += within * share * shadow / weight;
        if (2 * within >= step) cell.filled |= Bands{1} << i;
      }
      cell.tops |= Bands{1} << band_at(p.z), cell.is_on_bed |= !hit;
      if (hit) cell.feet |= Bands{1} << band_at(foot);
    }
  }

  // Whole numbers are summed first, so that the order of the cells cannot change the result.
  for (const auto& [key, cell] : cells) {
    each_band(cell.filled, [&](int i) { ++found.bands[i].grid_volume; });
    for (const Bands ends : {cell.tops, cell.feet})  // A run of bands is one sloping face.
      each_band(ends & ~(ends << 1), [&](int i) { ++found.bands[i].contact_area; });
    found.bed_area += cell.is_on_bed;
    for (const auto shift : {key_of(1, 0), key_of(-1, 0), key_of(0, 1), key_of(0, -1)}) {
      const auto next = cells.find(key + shift);
      const Cell other = next == cells.end() ? Cell{} : next->second;
      each_band(cell.filled & ~other.filled, [&](int i) { ++found.bands[i].outline_area; });
      found.bed_outline += cell.is_on_bed && !other.is_on_bed;
    }
  }
  for (ScaffoldBand& band : found.bands) {
    band.grid_volume *= side * side * step, band.outline_area *= side * step;
    band.contact_area *= side * side;
  }
  found.bed_area *= side * side, found.bed_outline *= side;
  return found;
}

}  // namespace wayup
