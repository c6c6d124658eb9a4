#include "core/predicates.h"

#include <CGAL/Gmpzf.h>
#include <CGAL/Mpzf.h>

namespace wayup {
namespace {

// This type holds sums and products of doubles, without rounding. Mpzf keeps small numbers off the
// heap.
#ifdef CGAL_HAS_MPZF
using Dyadic = CGAL::Mpzf;
#else
using Dyadic = CGAL::Gmpzf;
#endif

Vec<Dyadic> widen(const Vec3& p) { return {Dyadic(p.x), Dyadic(p.y), Dyadic(p.z)}; }

}  // namespace

int exact_triple_sign(const Vec3& a0, const Vec3& a1, const Vec3& b0, const Vec3& b1,
                      const Vec3& c0, const Vec3& c1) {
  // CAD parts are full of faces normal to an axis, which need no arithmetic.
  for (int k = 0; k < 3; ++k) {
    if (a0[k] == a1[k] && b0[k] == b1[k] && c0[k] == c1[k]) return 0;
  }
  return CGAL::sign(
      dot(cross(widen(a1) - widen(a0), widen(b1) - widen(b0)), widen(c1) - widen(c0)));
}

bool is_further(const Distance& first, const Distance& second) {
  const auto squared_fraction = [](const Distance& p) {
    const Vec<Dyadic> normal = cross(widen(p[1]) - widen(p[0]), widen(p[3]) - widen(p[2]));
    const Dyadic volume = dot(normal, widen(p[5]) - widen(p[4]));
    return std::pair(volume * volume, dot(normal, normal));
  };
  const auto [a, b] = squared_fraction(first);
  const auto [c, d] = squared_fraction(second);
  return a * d > c * b;
}

int exact_plane_sign(const Vec3& normal, double offset, const Vec3& p) {
  return CGAL::sign(dot(widen(normal), widen(p)) + Dyadic(offset));
}

}  // namespace wayup
