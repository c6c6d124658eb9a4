#include "mesh/self_intersections.h"

#include <atomic>

#include "core/parallel.h"
#include "mesh/wide_bvh.h"

namespace wayup {
namespace {

constexpr std::size_t kGrain = 128;
constexpr std::size_t kUnchecked = 8;  // In a tangle, each step compares a facet with all the rest.

/// Returns the slab that reaches `height` to both sides of a triangle, and stops `inset` within its
/// edges.
std::array<HalfSpace, 5> slab_around(const Triangle& t, const Vec3& normal, double height,
                                     double inset) {
  std::array<HalfSpace, 5> sides{HalfSpace::through(t[0] - normal * height, normal),
                                 HalfSpace::through(t[0] + normal * height, -normal)};
  for (int k = 0; k < 3; ++k) {
    const Vec3 inward = unit(cross(normal, t[(k + 1) % 3] - t[k]));
    sides[k + 2] = HalfSpace::through(t[k] + inward * inset, inward);
  }
  return sides;
}

class Search {
 public:
  Search(const Solid& solid, std::span<const int> shells) : solid_(solid), shells_(shells) {}

  void compare(int f, int g) {
    const bool is_one_shell = shell_of(f) == shell_of(g);
    const auto both_straddle = [&](double gap) {
      return straddle(heights(f, g), gap) && straddle(heights(g, f), gap);
    };
    if (!is_one_shell && !found.shells_may_touch) {
      found.shells_may_touch =
          both_straddle(-solid_.rounding) && !is_beyond_an_edge(f, g) && !is_beyond_an_edge(g, f);
    }
    if (both_straddle(solid_.rounding) && (has_edge_through(f, g) || has_edge_through(g, f))) {
      (is_one_shell ? found.within_a_shell : found.between_shells) = true;
    }
  }

  /// Tests one long thin facet against the rest. Those of its own shell must pass through its
  /// inside.
  void from_needle(int f, const std::vector<int>& shell_of_node) {
    const Triangle t = solid_.triangle(f);
    const auto sides = slab_around(t, solid_.normals[f], 0, 0);
    const Box near = bounds(t).grown(solid_.rounding);
    solid_.bvh.search(
        solid_.boxes,
        [&](const Box& box, int node) {
          const bool is_own = shell_of_node[node] == shell_of(f) || found.shells_may_touch;
          const double slack = is_own ? solid_.rounding : -solid_.rounding;
          return box.overlaps(near) && std::ranges::none_of(sides, [&](auto& side) {
                   return solid_.tapers.lie_behind(node, side, slack);
                 });
        },
        [&](int g) { return f != g && (compare(f, g), false); });
  }

  int shell_of(int facet) const { return shells_.empty() ? 0 : shells_[facet]; }

  SelfIntersections found;

 private:
  /// Returns the heights of the corners of facet `g` over the plane of `f`.
  std::array<double, 3> heights(int f, int g) const {
    const Vec3 &n = solid_.normals[f], &base = solid_.vertices[solid_.facets[f][0]];
    const Triangle t = solid_.triangle(g);
    return {dot(n, t[0] - base), dot(n, t[1] - base), dot(n, t[2] - base)};
  }

  /// Says whether the heights go past `gap` on both sides.
  static bool straddle(std::span<const double> heights, double gap) {
    bool is_under = false, is_over = false;
    for (const double height : heights) is_under |= height<-gap, is_over |= height> gap;
    return is_under & is_over;
  }

  bool has_edge_through(int f, int g) const {
    const auto levels = heights(g, f);
    const Triangle t = solid_.triangle(f);
    for (int k = 0; k < 3; ++k) {
      const std::array ends{levels[k], levels[(k + 1) % 3]};
      if (straddle(ends, solid_.rounding) &&
          pierces(t[k], t[(k + 1) % 3] - t[k], solid_.triangle(g)))
        return true;
    }
    return false;
  }

  bool is_beyond_an_edge(int f, int g) const {
    const Triangle t = solid_.triangle(f), other = solid_.triangle(g);
    for (int k = 0; k < 3; ++k) {
      const HalfSpace inside =
          HalfSpace::through(t[k], unit(cross(solid_.normals[f], t[(k + 1) % 3] - t[k])));
      if (std::ranges::all_of(other, [&](auto& p) { return inside(p) < -solid_.rounding; }))
        return true;
    }
    return false;
  }

  const Solid& solid_;
  std::span<const int> shells_;
};

/// Returns, for each node, its one shell, or else -1.
std::vector<int> shells_of_nodes(const Bvh& bvh, const Search& search) {
  std::vector<int> shells(bvh.nodes().size());
  for (std::size_t n = shells.size(); n-- > 0;) {
    const auto [first, count] = bvh.nodes()[n];
    const bool is_leaf = count > 0;
    const auto shell = [&](int i) {
      return is_leaf ? search.shell_of(bvh.facets()[i]) : shells[i];
    };
    shells[n] = shell(first);
    for (int i = first + 1; i < first + (is_leaf ? count : 2); ++i) {
      if (shell(i) != shell(first)) shells[n] = -1;
    }
  }
  return shells;
}

/// Returns all that step(search, i) finds, for each i below `count`.
template <class Step>
SelfIntersections in_steps(const Search& fresh, std::size_t count, const Step& step) {
  std::vector<SelfIntersections> parts(range_count(count, kGrain));
  parallel_ranges(count, kGrain, [&](std::size_t begin, std::size_t end) {
    Search search = fresh;
    for (std::size_t i = begin; i < end; ++i) {
      if (i % kUnchecked == 0) checkpoint();
      step(search, static_cast<int>(i));
    }
    parts[begin / kGrain] = search.found;
  });
  SelfIntersections all;
  for (const SelfIntersections& part : parts) {
    all.within_a_shell |= part.within_a_shell, all.between_shells |= part.between_shells;
    all.shells_may_touch |= part.shells_may_touch;
  }
  return all;
}

}  // namespace

bool is_covered(const Solid& solid, int facet, const Triangle& piece) {
  // The first is a cosine, and the second is a number of roundings.
  constexpr double kFacingBack = -0.5, kFlush = 3;
  if (solid.areas[facet] == 0) return false;
  const Vec3& normal = solid.normals[facet];
  const auto sides = slab_around(piece, normal, kFlush * solid.rounding, solid.rounding);
  const Box near = bounds(piece).grown(kFlush * solid.rounding);
  return solid.bvh.search(
      solid.boxes,
      [&](const Box& box, int node) {
        return box.overlaps(near) && std::ranges::none_of(sides, [&](auto& side) {
                 return solid.tapers.lie_behind(node, side);
               });
      },
      [&](int other) {
        if (dot(solid.normals[other], normal) > kFacingBack) return false;
        const Triangle t = solid.triangle(other);
        Polygon within(t.begin(), t.end());
        return clip_all(within, sides);
      });
}

bool has_flush_facets(const Solid& solid) {
  std::atomic<bool> is_found = false;
  parallel_for(solid.facets.size(), kGrain, [&](int f) {
    if (!is_found && is_covered(solid, f, solid.triangle(f))) is_found = true;
  });
  return is_found;
}

SelfIntersections find_self_intersections(const Solid& solid, std::span<const int> shell_of_facet) {
  ensure(shell_of_facet.empty() || shell_of_facet.size() == solid.facets.size(),
         "each facet has a shell");
  const Search fresh(solid, shell_of_facet);
  if (!solid.tapers.empty()) {
    const std::vector<int> shell_of_node = shells_of_nodes(solid.bvh, fresh);
    const std::vector<int>& facets = solid.bvh.facets();
    return in_steps(fresh, facets.size(),
                    [&](Search& search, int i) { search.from_needle(facets[i], shell_of_node); });
  }
  const WideBvh wide_bvh(solid.bvh, solid.size, [&](int f) {
    return bounds(solid.triangle(f)).grown(solid.rounding / 2);
  });
  return in_steps(fresh, wide_bvh.block_count(), [&](Search& search, int block) {
    wide_bvh.pairs_from(block, [&](int f, int g) { search.compare(f, g); });
  });
}

}  // namespace wayup
