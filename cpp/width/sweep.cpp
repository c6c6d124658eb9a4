// Each hull edge is dual to the arc between its facets' normals. In the overlay of these arcs with
// their antipodes, a vertex that is a normal is a vertex-facet pair, and any other an edge pair.
#include "sphere/arrangement.h"
#include "width/narrowest.h"

namespace wayup {
namespace {

/// Returns the lowest hull vertex for the directions in each face of the overlay.
std::vector<int> label_faces(const Hull& hull, const Arrangement& overlay) {
  // An arc runs from its edge's left facet to its right, which puts the cell of `to` on its left.
  // Mirroring swaps the sides.
  const auto beside = [&](const Arrangement::Edge& edge, int face, int otherwise) {
    for (const auto [arc, forward] : edge.uses) {
      const Chord& dual = hull.edges[arc / 2];
      if (arc % 2) return forward == (face == edge.left) ? dual.from : dual.to;
    }
    return otherwise;
  };
  const auto& seed = *std::find_if(overlay.edges.begin(), overlay.edges.end(),
                                   [&](auto& edge) { return beside(edge, edge.left, -1) >= 0; });
  std::vector<int> lowest(overlay.face_count);
  lowest[seed.left] = beside(seed, seed.left, -1);
  overlay.spread(seed.left, [&](const Arrangement::Edge& edge, int from, int to) {
    lowest[to] = beside(edge, to, lowest[from]);
  });
  return lowest;
}

}  // namespace

Width width_by_sweep(const Hull& hull) {
  std::vector<ExactDirection> normals;
  std::map<ExactDirection, int> facet_at;
  for (int f = 0; f < hull.facet_count(); ++f) {
    normals.push_back(to_direction(hull.exact_normal(f)));
    facet_at[normals.back()] = f;
  }
  std::vector<GreatArc> arcs;  // Arc 2e is dual to edge e, and 2e + 1 is its mirror image.
  for (const auto& edge : hull.edges) {
    arcs.push_back({normals[edge.left], normals[edge.right]});
    arcs.push_back({-normals[edge.left], -normals[edge.right]});
  }
  const Arrangement overlay = arrange(arcs);
  const std::vector<int> lowest = label_faces(hull, overlay);

  struct Surroundings {
    int face, edges[2];
  };
  std::vector<Surroundings> around(overlay.vertices.size());
  for (const auto& edge : overlay.edges) {
    for (const int v : {edge.source, edge.target}) {
      around[v].face = edge.left;
      for (const auto& use : edge.uses) around[v].edges[use.arc % 2] = use.arc / 2;
    }
  }
  Narrowest narrowest(hull);
  std::int64_t edge_pairs = 0;
  for (std::size_t v = 0; v < around.size(); ++v) {
    const auto [face, edges] = around[v];
    if (const auto facet = facet_at.find(overlay.vertices[v]); facet != facet_at.end()) {
      narrowest.offer({true, facet->second, lowest[face]});
    } else if (!facet_at.contains(-overlay.vertices[v]) && edges[0] < edges[1]) {
      narrowest.offer({false, edges[0], edges[1]});
      ++edge_pairs;
    }
  }
  return narrowest.finish(edge_pairs);
}

}  // namespace wayup
