#include "mesh/flat_faces.h"

#include <algorithm>
#include <numeric>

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

}  // namespace

FlatFaces::FlatFaces(const Solid& solid, const Connectivity& connectivity,
                     std::span<const char> is_free)
    : of_facet(solid.facets.size(), kNone) {
  std::vector<int> largest_first(solid.facets.size()), open;
  std::iota(largest_first.begin(), largest_first.end(), 0);
  std::ranges::stable_sort(largest_first,
                           [&](int f, int g) { return solid.areas[f] > solid.areas[g]; });
  const auto is_unclaimed = [&](int f) { return is_free[f] && of_facet[f] == kNone; };
  for (const int seed : largest_first) {
    if (!is_unclaimed(seed)) continue;
    checkpoint_at(seeds.size());
    const int face = static_cast<int>(seeds.size());
    seeds.push_back(seed);
    of_facet[seed] = face;
    for (open.push_back(seed); !open.empty();) {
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
