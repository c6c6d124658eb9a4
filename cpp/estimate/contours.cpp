#include "estimate/contours.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// Levels are this fraction of a band above its middle, so as not to lie in a face at a round
// height.
constexpr double kOffMiddle = 1e-4 * std::numbers::sqrt2;

struct Crossing {
  Vec3 from, to;
  int exit;  ///< The contour leaves the facet through this half-edge.
};

Crossing cross_facet(const Standing& part, int facet, double level) {
  const Triangle t = part.triangle(facet);
  Crossing found{};
  for (int k = 0; k < 3; ++k) {
    const Vec3 &a = t[k], &b = t[(k + 1) % 3];
    if ((a.z > level) == (b.z > level)) continue;
    const Vec3 p = a + (b - a) * ((level - a.z) / (b.z - a.z));
    if (a.z > level) {
      found.from = p;
    } else {
      found.to = p, found.exit = 3 * facet + k;
    }
  }
  return found;
}

/// `facets` are those that cross the level, by rising number.
std::vector<Contour> follow(const Standing& part, const Connectivity& connectivity,
                            const std::vector<int>& facets, double level) {
  std::vector<Contour> contours;
  std::vector<char> is_done(facets.size());
  for (std::size_t first = 0; first < facets.size(); ++first) {
    Contour contour;
    for (std::size_t i = first; !is_done[i];) {
      is_done[i] = true;
      const Crossing crossing = cross_facet(part, facets[i], level);
      if (contour.empty()) contour.push_back(crossing.from);
      contour.push_back(crossing.to);
      const int neighbour = connectivity.across[crossing.exit];
      const auto next = std::ranges::lower_bound(facets, neighbour);
      if (next == facets.end() || *next != neighbour) break;
      i = next - facets.begin();
    }
    if (!contour.empty()) contours.push_back(std::move(contour));
  }
  return contours;
}

}  // namespace

Standing::Standing(const Solid& solid, const Vec3& up) : solid(solid), frame(Frame::around(up)) {
  ensure(is_unit(up), "up is a unit vector");
  vertices.reserve(solid.vertices.size());
  for (const Vec3& p : solid.vertices) {
    vertices.push_back(frame.local(p));
    bed = std::min(bed, vertices.back().z);
  }
  for (Vec3& p : vertices) height = std::max(height, p.z -= bed);
}

std::vector<std::vector<Contour>> contours_of(const Standing& part,
                                              const Connectivity& connectivity, int count) {
  const double step = part.height / count;
  const auto level_of = [&](int band) { return (band + 0.5 + kOffMiddle) * step; };
  std::vector<std::vector<int>> crossing(count);
  for (int f = 0; f < part.solid.facet_count() && step > 0; ++f) {
    const Box box = bounds(part.triangle(f));
    for (int i = static_cast<int>(box.low.z / step); i < count && level_of(i) < box.high.z; ++i) {
      if (level_of(i) >= box.low.z && part.solid.areas[f] > 0) crossing[i].push_back(f);
    }
  }
  std::vector<std::vector<Contour>> found(count);
  parallel_for(count, 8, [&](std::size_t i) {
    found[i] = follow(part, connectivity, crossing[i], level_of(static_cast<int>(i)));
  });
  return found;
}

}  // namespace wayup
