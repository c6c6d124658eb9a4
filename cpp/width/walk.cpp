// The width along a dual arc is concave between the points where its lowest vertex changes, so only
// facet normals and those changes can be minima.
#include <cstdint>

#include "core/invariant.h"
#include "core/parallel.h"
#include "width/hubs.h"
#include "width/narrowest.h"

namespace wayup {
namespace {

constexpr std::size_t kGrain = 1024;

/// Says whether `to` is lower than `from` along the facet's outward normal.
bool descends(const Hull& hull, const Hull::Span& facet, int from, int to) {
  return hull.vertices.triple_sign(facet.first, facet.second, {from, to}) < 0;
}

/// Returns the facets along a Z-order curve of their normals, so that each antipode is near the
/// last.
std::vector<int> facets_by_normal(const Hull& hull) {
  std::vector<std::pair<std::uint64_t, int>> keyed(hull.facet_count());
  for (int f = 0; f < hull.facet_count(); ++f) {
    const auto [a, b] = hull.span(f);
    const Vec3 n = cross(hull.vertices.approximate(a), hull.vertices.approximate(b));
    const double length = std::max(max_norm(n), kTiny);
    std::uint64_t key = 0;
    for (int k = 0; k < 3; ++k) {
      auto bits = static_cast<std::uint64_t>((n[k] / length + 1) * 32767);
      bits = (bits | bits << 16) & 0x0000FF0000FF, bits = (bits | bits << 8) & 0x00F00F00F00F;
      bits = (bits | bits << 4) & 0x0C30C30C30C3, bits = (bits | bits << 2) & 0x249249249249;
      key |= bits << k;
    }
    keyed[f] = {key, f};
  }
  std::sort(keyed.begin(), keyed.end());
  std::vector<int> order;
  for (const auto& entry : keyed) order.push_back(entry.second);
  return order;
}

/// Returns a lowest vertex for each facet, by descent along hull edges.
std::vector<int> find_antipodes(const Hull& hull, const Hubs& hubs) {
  const std::vector<int> order = facets_by_normal(hull);
  std::vector<int> antipode(order.size());
  parallel_ranges(order.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    int v = 0;
    Hubs::Links room;
    for (std::size_t i = begin; i < end; ++i) {
      const Hull::Span facet = hull.span(order[i]);
      for (bool moved = true; moved;) {
        const auto links = hubs.outermost(v, facet.first, room);
        const auto lower = std::find_if(links.begin(), links.end(), [&](auto& link) {
          return descends(hull, facet, v, link.vertex);
        });
        if ((moved = lower != links.end())) v = lower->vertex;
      }
      antipode[order[i]] = v;
    }
  });
  return antipode;
}

/// Rolls a plane about edge `e` from one of its facets to the other, following the lowest vertex.
/// Returns the number of proper crossings with later edges; earlier ones find the rest.
std::int64_t roll(const Hull& hull, const Hubs& hubs, const std::vector<int>& antipode, int e,
                  Narrowest& narrowest) {
  Hull::Edge edge = hull.edges[e];
  // Starting from a large facet would mean walking round the facet opposite it.
  if (hull.ring(edge.left).size() > hull.ring(edge.right).size()) {
    std::swap(edge.from, edge.to), std::swap(edge.left, edge.right);
  }
  const PointSet& points = hull.vertices;
  const Hull::Span start = hull.span(edge.left), end = hull.span(edge.right);
  const int goal = antipode[edge.right];
  std::int64_t crossings = 0;
  Hubs::Links room;
  for (int v = antipode[edge.left]; v != goal && descends(hull, end, v, goal);) {
    // Of the neighbours that are lower at the end, the first to draw level takes over.
    Hull::Link next{-1, -1};
    for (const auto& link : hubs.outermost(v, edge, room)) {
      if (!descends(hull, end, v, link.vertex)) continue;
      if (next.vertex < 0 || points.triple_sign(edge, {v, next.vertex}, {v, link.vertex}) < 0)
        next = link;
    }
    ensure(next.vertex >= 0, "a vertex that is not the lowest has a lower neighbour");
    // A crossing at the end of either arc is a facet's normal, which has been offered already.
    const auto is_parallel = [&](int facet) {
      return points.triple_sign(hull.span(facet).first, hull.span(facet).second, edge) == 0;
    };
    if (e < next.edge && points.triple_sign(start.first, start.second, {v, next.vertex}) != 0 &&
        !is_parallel(hull.edges[next.edge].left) && !is_parallel(hull.edges[next.edge].right)) {
      narrowest.offer({false, e, next.edge});
      ++crossings;
    }
    v = next.vertex;
  }
  return crossings;
}

}  // namespace

Width width_by_walk(const Hull& hull) {
  const Hubs hubs(hull);
  const std::vector<int> antipode = find_antipodes(hull, hubs);
  Narrowest narrowest(hull);
  for (int f = 0; f < hull.facet_count(); ++f) narrowest.offer({true, f, antipode[f]});

  const std::size_t ranges = range_count(hull.edges.size(), kGrain);
  std::vector<Narrowest> parts(ranges, Narrowest(hull, narrowest.ceiling()));
  std::vector<std::int64_t> crossings(ranges);
  parallel_ranges(hull.edges.size(), kGrain, [&](int begin, int end) {
    std::int64_t found = 0;
    for (int e = begin; e < end; ++e) {
      if (e % 32 == 0) checkpoint();
      found += roll(hull, hubs, antipode, e, parts[begin / kGrain]);
    }
    crossings[begin / kGrain] = found;
  });
  std::int64_t edge_pairs = 0;
  for (std::size_t i = 0; i < ranges; ++i) narrowest.merge(parts[i]), edge_pairs += crossings[i];
  return narrowest.finish(edge_pairs);
}

}  // namespace wayup
