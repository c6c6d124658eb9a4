#include "width/width.h"

#include "bindings/arrays.h"

namespace wayup {
namespace {

HullMethod method(bool by_cgal) { return by_cgal ? HullMethod::kCgal : HullMethod::kQuickhull; }

std::vector<int> in_input(const Hull& hull, std::span<const int> vertices) {
  std::vector<int> indices;
  for (const int v : vertices) indices.push_back(hull.source[v]);
  return indices;
}

py::tuple measure(const Hull& hull, bool sweep) {
  if (hull.dimension < 3) throw std::invalid_argument("the hull is flat");
  const Width width = unlocked([&] { return sweep ? width_by_sweep(hull) : width_by_walk(hull); });
  py::list optima;
  for (const auto& [direction, pair] : width.optima) {
    const auto edge = [&](int e) {
      return in_input(hull, std::array{hull.edges[e].from, hull.edges[e].to});
    };
    optima.append(pair.has_facet
                      ? py::make_tuple(direction, in_input(hull, std::array{pair.second}),
                                       in_input(hull, hull.ring(pair.first)))
                      : py::make_tuple(direction, edge(pair.first), edge(pair.second)));
  }
  return py::make_tuple(width.squared.get_num(), width.squared.get_den(), optima, width.edge_pairs);
}

/// Returns each facet's outward normal times its area, in the hull's approximate scale.
std::vector<Vec3> area_vectors(const Hull& hull) {
  std::vector<Vec3> vectors(hull.facet_count());
  for (int f = 0; f < hull.facet_count(); ++f) {
    const auto ring = hull.ring(f);
    const auto spoke = [&](std::size_t i) {
      return hull.vertices.approximate(Chord{ring[0], ring[i]});
    };
    for (std::size_t i = 2; i < ring.size(); ++i)
      vectors[f] = vectors[f] + cross(spoke(i - 1), spoke(i)) * 0.5;
  }
  return vectors;
}

}  // namespace

void bind_width(py::module_& module) {
  py::class_<Hull>(module, "Hull")
      .def_static(
          "of_doubles",
          [](const Doubles& points, bool by_cgal) {
            return unlocked(
                [&] { return convex_hull(PointSet(rows<Vec3>(points)), method(by_cgal)); });
          },
          py::arg("points"), py::arg("by_cgal") = false)
      .def_static("of_ratios",
                  [](const std::vector<Vec<std::pair<Integer, Integer>>>& ratios, bool by_cgal) {
                    return unlocked([&] {
                      std::vector<ExactPoint> points(ratios.size());
                      for (std::size_t i = 0; i < ratios.size(); ++i) {
                        for (int k = 0; k < 3; ++k)
                          points[i][k] = Rational(ratios[i][k].first, ratios[i][k].second);
                      }
                      return convex_hull(PointSet(std::move(points)), method(by_cgal));
                    });
                  })
      .def_readonly("dimension", &Hull::dimension)
      .def_property_readonly("facet_count", &Hull::facet_count)
      .def_property_readonly("vertices",
                             [](const Hull& hull) { return to_array<int>(hull.source); })
      .def("area_vectors", [](const Hull& hull) { return to_array<double>(area_vectors(hull)); })
      .def("width", &measure);
}

}  // namespace wayup
