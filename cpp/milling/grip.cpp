#include "milling/grip.h"

namespace wayup {

Grip::Grip(const Solid& solid, const Vec3& held, double depth) {
  constexpr double kEndless = 20;  // An endless fixture is this many times the part's size.
  double extreme = -kInfinity;
  for (const Vec3& p : solid.vertices) extreme = std::max(extreme, dot(p, held));
  within = {held, depth - extreme};

  std::vector<Vec3> vertices;
  std::vector<Facet> facets;
  for (int f = 0; f < solid.facet_count(); ++f) {
    const Triangle t = solid.triangle(f);
    const int first = static_cast<int>(vertices.size());
    for (int k = 0; k < 3; ++k) {
      const Vec3 &a = t[k], &b = t[(k + 1) % 3];
      if (holds(a) == holds(b)) continue;
      const Vec3 cut = solid.origin + a + (b - a) * (within(a) / (within(a) - within(b)));
      vertices.insert(vertices.end(), {cut, cut + held * (kEndless * solid.size)});
    }
    if (std::ssize(vertices) == first) continue;
    facets.insert(facets.end(), {{first, first + 1, first + 2}, {first + 2, first + 1, first + 3}});
  }
  if (!facets.empty()) fixture.emplace(vertices, facets);
}

Grip::Grip(const Solid& solid, const Vec3& held, double level, std::span<const Vec3> vertices,
           std::span<const Facet> facets)
    : within{held, dot(solid.origin, held) - level}, fixture(std::in_place, vertices, facets) {}

}  // namespace wayup
