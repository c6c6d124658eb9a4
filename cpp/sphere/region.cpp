#include "sphere/region.h"

#include <array>
#include <map>
#include <stdexcept>

#include "sphere/arrangement.h"

namespace wayup {
namespace {

constexpr double kAntipodal = 1e-12;  // Ends this nearly opposite name no arc in doubles.

ExactDirection reference() { return to_direction(to_exact(kReference)); }

int reference_face(const Arrangement& arrangement) {
  if (arrangement.locations.back().dimension != 2) {
    throw std::invalid_argument(
        "an edge passes exactly through the direction kept as a reference point");
  }
  return arrangement.locations.back().index;
}

/// Joins consecutive arcs of one great circle, where no other arc ends and the result stays short.
std::vector<GreatArc> join_straight_runs(std::vector<GreatArc> arcs) {
  std::map<ExactDirection, std::vector<int>> starting;
  for (int i = 0; i < std::ssize(arcs); ++i) starting[arcs[i].source].push_back(i);
  std::vector<bool> absorbed(arcs.size());
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    while (!absorbed[i]) {
      const auto next = starting.find(arcs[i].target);
      if (next == starting.end() || next->second.size() != 1 || absorbed[next->second[0]]) break;
      const GreatArc joined{arcs[i].source, arcs[next->second[0]].target};
      if (dot(joined.source, joined.target) < 0 || !contains(joined, arcs[i].target)) break;
      absorbed[next->second[0]] = true;
      arcs[i] = joined;
    }
  }
  std::erase_if(arcs, [&](const GreatArc& arc) { return absorbed[&arc - arcs.data()]; });
  return arcs;
}

/// This is the overlay of two teams of regions. Bit k of a cell's mask says that team k covers it.
class Overlay {
 public:
  void add(const Region& region, int team) {
    reference_depth_[team] += region.holds_reference;
    for (const GreatArc& arc : region.boundary)
      arcs_.push_back(arc), roles_.push_back({team, true});
    for (const GreatArc& arc : region.loose) {
      if (arc.is_point()) {
        point_masks_[arc.source] |= 1 << team;
      } else {
        arcs_.push_back(arc), roles_.push_back({team, false});
      }
    }
  }

  /// Returns the cells whose mask has all the bits of `wanted`.
  Region select(int wanted) const {
    std::vector<ExactDirection> queries;
    for (const auto& [point, mask] : point_masks_) queries.push_back(point);
    queries.push_back(reference());
    const Arrangement cells = arrange(arcs_, queries);
    auto masks = cover(cells);
    const auto kept = [&](int dimension, int i) {
      return (masks[dimension][i] & wanted) == wanted;
    };

    Region region;
    region.holds_reference = kept(2, reference_face(cells));
    std::vector<bool> attached(cells.vertices.size());
    for (int e = 0; e < std::ssize(cells.edges); ++e) {
      const auto& edge = cells.edges[e];
      if (!kept(1, e)) continue;
      attached[edge.source] = attached[edge.target] = true;
      const bool left = kept(2, edge.left), right = kept(2, edge.right);
      if (left && right) continue;
      GreatArc arc{cells.vertices[edge.source], cells.vertices[edge.target]};
      if (right || (!left && !edge.uses[0].forward)) std::swap(arc.source, arc.target);
      (left || right ? region.boundary : region.loose).push_back(std::move(arc));
    }
    region.boundary = join_straight_runs(std::move(region.boundary));
    region.loose = join_straight_runs(std::move(region.loose));
    for (std::size_t q = 0; q + 1 < queries.size(); ++q) {
      const auto [dimension, i] = cells.locations[q];
      const int mask = masks[dimension][i] | point_masks_.at(queries[q]);
      if (!kept(dimension, i) && (mask & wanted) == wanted)
        region.loose.push_back({queries[q], queries[q]});
    }
    for (int v = 0; v < std::ssize(cells.vertices); ++v) {
      if (kept(0, v) && !attached[v])
        region.loose.push_back({cells.vertices[v], cells.vertices[v]});
    }
    return region;
  }

 private:
  struct Role {
    int team;
    bool bounds;
  };

  /// Returns the masks of the vertices, edges and faces.
  std::array<std::vector<int>, 3> cover(const Arrangement& cells) const {
    std::vector<std::array<int, 2>> depth(cells.face_count);
    depth[reference_face(cells)] = reference_depth_;
    cells.spread(reference_face(cells), [&](const Arrangement::Edge& edge, int from, int to) {
      depth[to] = depth[from];
      for (const auto [arc, forward] : edge.uses) {
        if (roles_[arc].bounds)
          depth[to][roles_[arc].team] += forward == (to == edge.left) ? 1 : -1;
      }
    });
    std::array<std::vector<int>, 3> masks;
    masks[0].resize(cells.vertices.size());
    for (const auto& d : depth) masks[2].push_back((d[0] > 0) | (d[1] > 0) << 1);
    for (const auto& edge : cells.edges) {
      int mask = masks[2][edge.left] | masks[2][edge.right];
      for (const auto& use : edge.uses) mask |= 1 << roles_[use.arc].team;
      masks[1].push_back(mask);
      masks[0][edge.source] |= mask, masks[0][edge.target] |= mask;
    }
    return masks;
  }

  std::vector<GreatArc> arcs_;
  std::vector<Role> roles_;
  std::map<ExactDirection, int> point_masks_;
  std::array<int, 2> reference_depth_{0, 0};
};

std::vector<GreatArc> close_ring(const std::vector<ExactDirection>& ring) {
  std::vector<GreatArc> arcs;
  for (std::size_t i = 0; i < ring.size(); ++i)
    arcs.push_back({ring[i], ring[(i + 1) % ring.size()]});
  return arcs;
}

}  // namespace

Region Region::from_ring(std::vector<ExactDirection> ring) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
  Region region;
  region.boundary = close_ring(ring);
  for (const GreatArc& arc : region.boundary) {
    if (!arc.is_point() && dot(arc.source, arc.target) < 0 &&
        norm(to_unit(arc.source) + to_unit(arc.target)) < kAntipodal) {
      throw std::invalid_argument("two neighbouring vertices are antipodal; add one between them");
    }
  }
  if (ring.size() < 3) return {{}, {region.boundary[0]}, false};

  const Arrangement cells = arrange(region.boundary, std::array{reference()});
  const auto is_single = [](const Arrangement::Edge& edge) { return edge.uses.size() == 1; };
  if (cells.vertices.size() != ring.size() || cells.edges.size() != ring.size() ||
      !std::all_of(cells.edges.begin(), cells.edges.end(), is_single)) {
    throw std::invalid_argument("its boundary crosses or touches itself");
  }
  const auto& edge = cells.edges[0];
  region.holds_reference = reference_face(cells) == (edge.uses[0].forward ? edge.left : edge.right);
  return region;
}

Region Region::from_convex(const std::vector<std::vector<ExactDirection>>& rings) {
  Overlay overlay;
  const ExactDirection point = reference();
  for (const auto& ring : rings) {
    const std::vector<GreatArc> arcs = close_ring(ring);
    const auto on_left = [&](const GreatArc& arc) {
      return orientation(arc.source, arc.target, point) > 0;
    };
    overlay.add({arcs, {}, std::all_of(arcs.begin(), arcs.end(), on_left)}, 0);
  }
  return overlay.select(1);
}

Region Region::outside() const {
  Region rest{boundary, {}, !holds_reference};
  for (GreatArc& arc : rest.boundary) std::swap(arc.source, arc.target);
  return rest;
}

double Region::area() const {
  // Triangles from the reference point's antipode cover each point once less than they cover the
  // reference point.
  const Vec3 apex = -unit(kReference);
  double sum = holds_reference ? 4 * kPi : 0;
  for (const auto& edge : outline().edges) {
    const Vec3 &a = edge.source, &b = edge.target;
    if (edge.bounds)
      sum +=
          2 * std::atan2(dot(apex, cross(a, b - a)), 1 + dot(apex, a) + dot(apex, b) + dot(a, b));
  }
  return std::clamp(sum, 0.0, 4 * kPi);
}

Outline Region::outline() const {
  Outline outline{{}, unit(kReference), holds_reference};
  const auto add = [&](const GreatArc& arc, bool bounds) {
    const Vec3 a = to_unit(arc.source), b = to_unit(arc.target);
    const Vec3 pole = arc.is_point() ? perpendicular(a) : to_unit(arc.normal());
    if (dot(a, b) >= 0) return outline.edges.push_back({a, b, pole, bounds});
    const Vec3 halfway = unit(cross(b - a, pole));
    outline.edges.insert(outline.edges.end(),
                         {{a, halfway, pole, bounds}, {halfway, b, pole, bounds}});
  };
  for (const GreatArc& arc : boundary) add(arc, true);
  for (const GreatArc& arc : loose) add(arc, false);
  return outline;
}

Region unite(std::span<const Region> regions) {
  Overlay overlay;
  for (const Region& region : regions) overlay.add(region, 0);
  return overlay.select(1);
}

Region intersect(const Region& a, const Region& b) {
  Overlay overlay;
  overlay.add(a, 0);
  overlay.add(b, 1);
  return overlay.select(3);
}

}  // namespace wayup
