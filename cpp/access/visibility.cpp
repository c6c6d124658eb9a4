#include "access/visibility.h"

#include <queue>
#include <utility>

#include "access/shadow.h"
#include "core/parallel.h"
#include "sphere/cube_cell.h"

namespace wayup {
namespace {

constexpr double kJustInside = 1 - 1e-7;  // So that rounding leaves no tile behind a facet.
constexpr double kNoEdge = 1e-12;         // A shorter side of a tile gives no usable plane.
// This fraction of the diagonal makes the frustum err on the large side.
constexpr double kFrustumSlack = 1e-9;
// These radians are well short of pi, so that a chord names its arc.
constexpr double kLongestStep = 1.6;

double extent(const Polygon& p) { return p.size() == 2 ? norm(p[1] - p[0]) : projected_area(p); }

/// These tiles are still in doubt. They stay in their slots, since a polygon is slow to move.
class OpenTiles {
 public:
  explicit OpenTiles(std::vector<Tile> tiles) : slots_(std::move(tiles)) {
    for (std::size_t i = 0; i < slots_.size(); ++i) by_size_.push({extent(slots_[i].polygon), i});
  }
  bool empty() const { return by_size_.empty(); }
  void add(Tile tile) {
    if (free_.empty()) free_.push_back(slots_.size()), slots_.emplace_back();
    by_size_.push({extent(tile.polygon), free_.back()});
    slots_[free_.back()] = std::move(tile);
    free_.pop_back();
  }
  Tile take_largest() {
    free_.push_back(by_size_.top().second);
    by_size_.pop();
    return std::move(slots_[free_.back()]);
  }

 private:
  std::vector<Tile> slots_;
  std::vector<std::size_t> free_;
  std::priority_queue<std::pair<double, std::size_t>> by_size_;
};

/// Cuts the tiles down to the directions that are behind none of the facets.
void keep_in_front(const Sight& sight, std::span<const int> facets, double grazing,
                   std::vector<Tile>& tiles) {
  for (Tile& tile : tiles) {
    const Frame cube = cube_face(tile.face);
    for (const int f : facets) {
      if (sight.is_buried(f)) tile.polygon.clear();
      for (const Vec3& front : sight.fronts(f))
        clip(tile.polygon, HalfSpace{cube.local(front), grazing * kJustInside});
      if (tile.polygon.empty()) break;
    }
  }
  std::erase_if(tiles, [](const Tile& tile) { return is_sliver(tile.polygon); });
}

/// Cuts away the shadow of some obstacle that reaches into the tile, if there is one.
bool cut_any_shadow(const Sight& sight, int facet, const Tile& tile, double grazing,
                    std::vector<Polygon>& rest) {
  const Solid& solid = sight.solid;
  if (solid.areas[facet] == 0) return false;
  const Frame cube = cube_face(tile.face);
  const Triangle base = sight.base(facet);
  const auto subtract = [&](int obstacle) {
    return Shadow(sight, facet, base, obstacle, tile.face, grazing).subtract(tile.polygon, rest);
  };
  const Vec3 centre = cube.world(middle(tile.polygon));
  if (const int found = sight.obstacle(facet, centre, grazing); found >= 0 && subtract(found))
    return true;

  // Every prism lies in the frustum of the base and the tile, widened where the prisms lean.
  const Vec3& normal = sight.normals[facet];
  Polygon rays;
  for (const Vec3& p : tile.polygon) rays.push_back(cube.world(p));
  double lean = 0;
  for (const Vec3& ray : rays) lean = std::max(lean, sight.grazing_sine - dot(normal, ray));
  boost::container::small_vector<HalfSpace, 12> frustum{sight.above(facet, base)};
  for (std::size_t j = 0, i = rays.size() - 1; j < rays.size(); i = j++) {
    const Vec3 pole = cross(rays[i], rays[j] - rays[i]);
    if (norm(pole) < kNoEdge) continue;
    const Vec3 m = unit(pole) + centre * (lean * std::max(0.0, -dot(unit(pole), normal)) * 3);
    frustum.push_back({m, kFrustumSlack * solid.size -
                              std::min({dot(m, base[0]), dot(m, base[1]), dot(m, base[2])})});
  }
  const Beam beam(base[0], centre, {0, 0, 0});
  return solid.bvh.search(
      solid.boxes,
      [&](const Box& b, int node) {
        return std::ranges::any_of(rays,
                                   [&](auto& ray) { return sight.may_stop(node, ray, grazing); }) &&
               std::none_of(frustum.begin(), frustum.end(), [&](auto& s) {
                 return s.misses(b) || solid.tapers.lie_behind(node, s);
               });
      },
      [&](int other) {
        if (std::ranges::none_of(rays, [&](auto& ray) { return sight.stops(other, ray, grazing); }))
          return false;
        const Triangle u = solid.triangle(other);
        for (const HalfSpace& side : frustum) {
          if (side(u[0]) <= 0 && side(u[1]) <= 0 && side(u[2]) <= 0) return false;
        }
        return subtract(other);
      },
      [&](const Box& a, const Box& b) { return beam.comes_first(a, b); });
}

}  // namespace

std::vector<Tile> whole_sphere() {
  std::vector<Tile> tiles;
  for (int face = 0; face < 6; ++face)
    tiles.push_back({face, {{-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}}});
  return tiles;
}

std::vector<Tile> arc_tiles(const Vec3& start, const Vec3& axis, double length) {
  const int steps = static_cast<int>(std::ceil(length / kLongestStep));
  const auto at = [&](int step) {
    return start * std::cos(length * step / steps) +
           cross(axis, start) * std::sin(length * step / steps);
  };
  constexpr double kWide = 1 + 1e-12;  // So that an arc along a face's edge belongs to it.
  const HalfSpace pyramid[] = {
      {{1, 0, kWide}, 0}, {{-1, 0, kWide}, 0}, {{0, 1, kWide}, 0}, {{0, -1, kWide}, 0}};
  std::vector<Tile> tiles;
  for (int step = 0; step < steps; ++step) {
    for (int face = 0; face < 6; ++face) {
      Polygon segment{cube_face(face).local(at(step)), cube_face(face).local(at(step + 1))};
      if (clip_all(segment, pyramid))
        tiles.push_back({face, {segment[0] / segment[0].z, segment[1] / segment[1].z}});
    }
  }
  return tiles;
}

std::vector<Tile> visibility_map(const Sight& sight, std::span<const int> facets, Grazing side,
                                 double effort) {
  const double grazing = sight.grazing_sine * (side == Grazing::kAtMost ? 1 : std::numbers::sqrt3);
  std::vector<Tile> tiles = whole_sphere();
  keep_in_front(sight, facets, grazing, tiles);
  std::vector<Polygon> rest;
  for (const int facet : facets) {
    OpenTiles open(std::exchange(tiles, {}));
    for (std::size_t step = 0; !open.empty() && (step < effort || tiles.empty()); ++step) {
      checkpoint();
      Tile tile = open.take_largest();
      rest.clear();
      if (!cut_any_shadow(sight, facet, tile, grazing, rest)) tiles.push_back(std::move(tile));
      for (Polygon& piece : rest) open.add({tile.face, std::move(piece)});
    }
    while (side == Grazing::kAtLeast && !open.empty()) tiles.push_back(open.take_largest());
  }
  return tiles;
}

std::optional<Vec3> find_direction(const Sight& sight, std::span<const int> facets,
                                   std::vector<Tile> tiles) {
  const double grazing = sight.grazing_sine;
  keep_in_front(sight, facets, grazing, tiles);
  // The largest tile goes first, so that the answer has room around it.
  OpenTiles open(std::move(tiles));
  std::vector<Polygon> rest;
  for (std::size_t step = 1, suspect = 0; !open.empty(); ++step) {
    if (step % 64 == 0) checkpoint();
    const Tile tile = open.take_largest();
    const Vec3 d = cube_face(tile.face).world(middle(tile.polygon));
    int obstacle = Sight::kClear;
    for (std::size_t tried = 0; tried < facets.size();
         ++tried, suspect = (suspect + 1) % facets.size()) {
      if ((obstacle = sight.obstacle(facets[suspect], d, grazing)) != Sight::kClear) break;
    }
    if (obstacle == Sight::kClear) return unit(d);
    if (obstacle == Sight::kBehind) continue;
    rest.clear();
    const int facet = facets[suspect];
    // The shadow holds the tile's middle, so only a near-sliver can come through uncut.
    Shadow(sight, facet, sight.base(facet), obstacle, tile.face, grazing)
        .subtract(tile.polygon, rest);
    for (Polygon& piece : rest) open.add({tile.face, std::move(piece)});
  }
  return std::nullopt;
}

}  // namespace wayup
