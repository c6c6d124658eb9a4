#include "mesh/tapers.h"

namespace wayup {
namespace {

// They pay once the facets' boxes cover the part's own this many times over.
constexpr double kCrowded = 60;

using Ends = std::array<Box, 2>;

/// The ends of the shortest edge go together.
Ends ends_of(const Triangle& t) {
  int tip = 0;
  for (int k = 1; k < 3; ++k) {
    if (norm(t[(k + 1) % 3] - t[(k + 2) % 3]) < norm(t[(tip + 1) % 3] - t[(tip + 2) % 3])) tip = k;
  }
  Ends ends;
  ends[0].add(t[tip]), ends[1].add(t[(tip + 1) % 3]), ends[1].add(t[(tip + 2) % 3]);
  return ends;
}

void merge(Ends& into, const Ends& other) {
  Ends straight = into, crossed = into;
  for (int k = 0; k < 2; ++k) straight[k].add(other[k]), crossed[k].add(other[1 - k]);
  const auto size = [](const Ends& ends) { return norm(ends[0].size()) + norm(ends[1].size()); };
  into = size(straight) <= size(crossed) ? straight : crossed;
}

}  // namespace

Tapers::Tapers(const Bvh& bvh, std::span<const Box> box_of, std::span<const Vec3> vertices,
               std::span<const Facet> facets) {
  Box whole;
  double covered = 0;
  for (const Box& box : box_of) {
    if (!box.empty()) whole.add(box), covered += box.half_surface();
  }
  if (whole.empty() || covered < kCrowded * whole.half_surface()) return;
  ends_.resize(bvh.nodes().size());
  for (std::size_t n = ends_.size(); n-- > 0;) {
    const auto [first, count] = bvh.nodes()[n];
    if (count == 0) ends_[n] = ends_[first], merge(ends_[n], ends_[first + 1]);
    for (int i = first; i < first + count; ++i)
      merge(ends_[n], ends_of(corners(vertices, facets[bvh.facets()[i]])));
  }
}

}  // namespace wayup
