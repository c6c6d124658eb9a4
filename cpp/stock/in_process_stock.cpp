#include "stock/in_process_stock.h"

#include <random>

#include "core/parallel.h"

namespace wayup {
namespace {

// A map may misplace a wall by this many of its cells. Cuts err towards removing too much by that,
// so that no skin seems to be left on a finished face.
constexpr double kBlur = 1.5;
// Heights are floats, and a point this many millimetres over one is still on it.
constexpr double kOnSurface = 2e-3;
// A very thin stock gets larger cells, so as to have at most this many times the columns of a cube.
constexpr double kMostColumns = 40;
// A line that crosses an open mesh more often than this is given up.
constexpr int kMostCrossings = 1000;

/// Returns the distances at which a line enters and leaves the solid, in turn.
std::vector<double> crossings(const Solid& solid, const Vec3& start, const Vec3& way) {
  std::vector<double> found;
  for (double at = 0; std::ssize(found) < kMostCrossings;) {
    const auto hit = solid.shoot(start + way * at, way, found.size() % 2 ? +1 : -1);
    if (!hit) break;
    found.push_back(at += std::max(hit->distance, 0.0));
    at += solid.rounding;
  }
  found.resize(found.size() / 2 * 2);
  return found;
}

/// Returns the lowest surface that the mills leave. The cutters must miss `solid`, and the shanks
/// and the holders `standing`.
HeightMap reach_of(std::span<const Clearing> mills, const HeightMap& solid,
                   const HeightMap& standing) {
  std::vector<HeightMap> each(mills.size(), solid);
  const double cell = solid.cell(), top = standing.highest();
  parallel_for(mills.size(), 1, [&](std::size_t i) {
    const Clearing& mill = mills[i];
    const double radius = std::max(mill.radius - cell, 0.0);
    HeightMap tips = solid.dilated(radius);
    tips.raise_to(mill.floor);
    for (const auto& [width, height] :
         {std::pair(mill.shank_radius, mill.flute), std::pair(mill.holder_radius, mill.length)}) {
      if (mill.floor + height < top) tips.raise_to(standing.dilated(width - cell), -height);
    }
    each[i] = tips.eroded(radius + kBlur * cell);
  });
  HeightMap lowest = solid;
  lowest.raise_to(kInfinity);
  for (const HeightMap& map : each) lowest.lower_to(map);
  return lowest;
}

}  // namespace

bool RawStock::contains(const Vec3& local) const {
  if (lower(local, box.high) != upper(local, box.low)) return false;
  if (round_axis < 0) return true;
  Vec3 out = local - box.centre();
  out[round_axis] = 0;
  return 2 * norm(out) <= box.size()[(round_axis + 1) % 3];
}

InProcessStock::InProcessStock(const Solid& part, const RawStock& raw, double count)
    : part_(&part) {
  const Vec3 size = raw.box.size();
  const double widest = std::max({size.x * size.y, size.y * size.z, size.z * size.x});
  cell_ = std::max({std::cbrt(size.x * size.y * size.z / count),
                    std::sqrt(widest / kMostColumns) / std::cbrt(count), max_norm(size) / count});
  for (int k = 0; k < 8; ++k) {
    const Vec3 step{k & 1 ? size.x : 0, k & 2 ? size.y : 0, k & 4 ? size.z : 0};
    corners_.push_back(raw.frame.world(raw.box.low + step));
  }
  fill(raw);
}

/// The points of a column lie on one line, so one ray tells which are within the part.
void InProcessStock::fill(const RawStock& raw) {
  const Vec3 size = raw.box.size();
  const int up = size.x < std::min(size.y, size.z) ? 0 : size.y < size.z ? 1 : 2;
  const int across = (up + 1) % 3, along = (up + 2) % 3;
  const auto cells = [&](int axis) { return static_cast<int>(size[axis] / cell_) + 1; };
  Vec3 rise{0, 0, 0};
  rise[up] = 1;

  std::vector<std::vector<Vec3>> inside(cells(along)), waste(cells(along));
  parallel_for(inside.size(), 1, [&](std::size_t row) {
    // The engine's numbers are the same on every system, which a distribution's are not.
    std::mt19937 engine(static_cast<unsigned>(row));
    const auto place = [&](double number) { return (number + engine() * 0x1p-32) * cell_; };
    for (int column = 0; column < cells(across); ++column) {
      Vec3 foot = raw.box.low;
      foot[across] += place(column);
      foot[along] += place(static_cast<double>(row));
      const auto ends =
          crossings(*part_, raw.frame.world(foot - rise * cell_), raw.frame.world(rise));
      std::size_t passed = 0;
      for (int layer = 0; layer < cells(up); ++layer) {
        const double height = place(layer);
        while (passed < ends.size() && ends[passed] < height + cell_) ++passed;
        if (const Vec3 p = foot + rise * height; raw.contains(p))
          (passed % 2 ? inside : waste)[row].push_back(raw.frame.world(p));
      }
    }
  });
  std::vector<Vec3> all_inside;
  for (std::size_t row = 0; row < inside.size(); ++row) {
    all_inside.insert(all_inside.end(), inside[row].begin(), inside[row].end());
    waste_.insert(waste_.end(), waste[row].begin(), waste[row].end());
  }
  inside_ = std::make_shared<const std::vector<Vec3>>(std::move(all_inside));
}

HeightMap InProcessStock::empty_map(const Vec3& direction, double margin) const {
  return {Frame::around(direction), corners_, margin};
}

void InProcessStock::cut(const Vec3& direction, const Solid& fixture, const Solid* kept,
                         std::span<const Clearing> mills, std::span<const Drilling> drills) {
  double margin = cell_, shallowest = kInfinity;
  for (const Clearing& mill : mills) {
    margin = std::max(margin, mill.radius + mill.holder_radius);
    shallowest = std::min(shallowest, mill.floor + mill.length);
  }
  HeightMap spared = empty_map(direction, margin), standing = spared;
  if (kept) spared.draw(*kept, shift_of(*kept));
  HeightMap solid = spared;
  solid.draw(*part_, {0, 0, 0});
  solid.draw(fixture, shift_of(fixture));
  HeightMap left = reach_of(mills, solid, solid);

  // What the mills cannot clear stands in their holders' way too.
  for (const Vec3& p : waste_) {
    if (left.height_of(p) > shallowest && left.height_of(p) <= left.over(p)) standing.draw(p);
  }
  if (standing.highest() > shallowest) {
    standing.raise_to(solid);
    left = reach_of(mills, solid, standing);
  }

  for (const Drilling& drill : drills) left.sink(drill.bottom, drill.radius + kBlur * left.cell());
  left.raise_to(spared);
  std::erase_if(waste_, [&](const Vec3& p) { return left.height_of(p) > left.over(p); });
  cuts_.push_back(std::make_shared<const HeightMap>(std::move(left)));
}

void InProcessStock::saw(const Vec3& direction, double level) {
  std::erase_if(waste_, [&](const Vec3& p) { return dot(p, direction) > level; });
}

bool InProcessStock::is_spared(const Vec3& p) const {
  return std::ranges::all_of(
      cuts_, [&](const auto& map) { return map->height_of(p) <= map->over(p) + kOnSurface; });
}

std::size_t InProcessStock::count_within(const Solid& fixture, const Vec3& up) const {
  HeightMap map = empty_map(up, cell_);
  map.draw(fixture, shift_of(fixture));
  map = map.eroded(kBlur * map.cell());
  return std::ranges::count_if(
      waste_, [&](const Vec3& p) { return map.height_of(p) < map.over(p) - kOnSurface; });
}

HeightMap InProcessStock::waste_near(const Vec3& direction, double radius) const {
  HeightMap map = empty_map(direction, radius + cell_);
  for (const Vec3& p : waste_) map.draw(p);
  return map.dilated(radius - 2 * kBlur * map.cell());
}

std::vector<Section> InProcessStock::sections(const Vec3& axis, double start, double step,
                                              int count) const {
  struct Sums {
    double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  };
  const Frame frame = Frame::around(axis);
  std::vector<Sums> slices(count);
  for (const auto* points : {inside_.get(), &waste_}) {
    for (const Vec3& point : *points) {
      const Vec3 p = frame.local(point);
      const double place = (p.z - start) / step;
      if (!(place >= 0 && place < count)) continue;
      Sums& s = slices[static_cast<std::size_t>(place)];
      s.n += 1, s.x += p.x, s.y += p.y, s.xx += p.x * p.x, s.xy += p.x * p.y, s.yy += p.y * p.y;
    }
  }
  const double share = cell_ * cell_ * cell_ / step;
  std::vector<Section> found;
  for (const Sums& s : slices) {
    const double n = std::max(s.n, 1.0), xy = s.xy - s.x * s.y / n;
    const double xx = s.xx - s.x * s.x / n, yy = s.yy - s.y * s.y / n;
    const double least = (xx + yy) / 2 - std::hypot((xx - yy) / 2, xy);
    found.push_back({s.n * share, std::max(least, 0.0) * share});
  }
  return found;
}

}  // namespace wayup
