#include "mesh/flat_faces.h"

#include <algorithm>
#include <functional>

#include "core/parallel.h"

namespace wayup {
namespace {

// Facets whose normals differ by less than this many radians are in one plane.
constexpr double kFlat = 0.01 * kPi / 180;
// Rounding can tilt a sliver far more. It joins a face if its corners are in that face's plane, and
// the cosine between their normals is at least this.
constexpr double kSameWay = 0.9;

bool is_coplanar(const Solid& solid, int seed, int facet) {
  const Vec3 normal = solid.normals[seed], point = solid.triangle(seed)[0];
  const auto is_in_plane = [&](const Vec3& p) {
    return std::abs(dot(p - point, normal)) <= solid.rounding;
  };
  return norm(solid.normals[facet] - normal) < kFlat ||
         (dot(solid.normals[facet], normal) > kSameWay &&
          std::ranges::all_of(solid.triangle(facet), is_in_plane));
}

/// This is a facet that may start a face.
struct Seed {
  double area;
  int facet;
  bool can_grow;  ///< On a sculpt, hardly any facet has a neighbour in its own plane.
};

/// Returns the facets that may start a face, with the largest first. Finding which can grow here,
/// in the order of the facets, is far quicker than doing so later in the order of their areas.
std::vector<Seed> seeds_by_area(const Solid& solid, const Connectivity& connectivity,
                                std::span<const char> may_start) {
  constexpr std::size_t kGrain = 1 << 14;
  std::vector<Seed> seeds;
  for (int f = 0; f < solid.facet_count(); ++f) {
    if (may_start[f]) seeds.push_back({solid.areas[f], f, false});
  }
  parallel_for(seeds.size(), kGrain, [&](std::size_t i) {
    const int facet = seeds[i].facet;
    const auto joins = [&](int next) {
      return next != Connectivity::kNone && is_coplanar(solid, facet, next);
    };
    const auto neighbours = std::span(connectivity.across).subspan(3 * facet, 3);
    seeds[i].can_grow = std::ranges::any_of(neighbours, joins);
  });
  std::ranges::stable_sort(seeds, std::greater{}, &Seed::area);
  return seeds;
}

}  // namespace

FlatFaces::FlatFaces(const Solid& solid, const Connectivity& connectivity,
                     std::span<const char> may_start, std::span<const char> is_free)
    : of_facet(solid.facets.size(), kNone) {
  const auto is_unclaimed = [&](int f) { return is_free[f] && of_facet[f] == kNone; };
  std::vector<int> open;
  for (const auto& [area, seed, can_grow] : seeds_by_area(solid, connectivity, may_start)) {
    if (!is_unclaimed(seed)) continue;
    checkpoint_at(seeds.size());
    const int face = static_cast<int>(seeds.size());
    seeds.push_back(seed);
    of_facet[seed] = face;
    if (can_grow) open.push_back(seed);
    while (!open.empty()) {
      const int facet = open.back();
      open.pop_back();
      for (int side = 0; side < 3; ++side) {
        const int next = connectivity.across[3 * facet + side];
        if (next != Connectivity::kNone && is_unclaimed(next) && is_coplanar(solid, seed, next)) {
          of_facet[next] = face;
          open.push_back(next);
        }
      }
    }
  }
}

}  // namespace wayup
