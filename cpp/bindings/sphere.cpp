#include "arc/scene.h"
#include "bindings/arrays.h"
#include "core/parallel.h"
#include "sphere/arrangement.h"
#include "sphere/region.h"

namespace wayup {
namespace {

using Ends = std::pair<ExactDirection, ExactDirection>;

std::vector<GreatArc> to_arcs(const std::vector<Ends>& ends) {
  std::vector<GreatArc> arcs;
  for (const auto& [source, target] : ends) arcs.push_back({source, target});
  return arcs;
}

std::vector<Ends> to_ends(const std::vector<GreatArc>& arcs) {
  std::vector<Ends> ends;
  for (const auto& [source, target] : arcs) ends.push_back({source, target});
  return ends;
}

py::tuple arrange_arcs(const std::vector<Ends>& arcs, const std::vector<ExactDirection>& queries) {
  const Arrangement cells = unlocked([&] { return arrange(to_arcs(arcs), queries); });
  py::list edges, locations;
  for (const auto& edge : cells.edges) {
    std::vector<int> along;
    for (const auto& use : edge.uses) along.push_back(use.arc);
    edges.append(py::make_tuple(edge.source, edge.target, along));
  }
  for (const auto [dimension, index] : cells.locations)
    locations.append(py::make_tuple(dimension, index));
  return py::make_tuple(cells.vertices, edges, locations);
}

py::array_t<bool> region_contains(const Region& region, const Doubles& directions) {
  const auto points = rows<Vec3>(directions);
  py::array_t<bool> inside(points.size());
  unlocked([&, out = inside.mutable_data()] {
    const ArcScene scene(kSphere, {region.outline()}, 0);
    parallel_for(points.size(), 256, [&](std::size_t i) {
      const auto is_near = [&](const Arc& edge) {
        return edge.squared_distance(points[i]) <= kTouch * kTouch;
      };
      out[i] = scene.regions[0].surrounds(points[i]) ||
               std::any_of(scene.edges.begin(), scene.edges.end(), is_near);
    });
  });
  return inside;
}

}  // namespace

void bind_sphere(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> release;
  module.def("orientation", &orientation);
  module.def("sweep_order", &sweep_order);
  module.def("arc_contains", [](const Ends& arc, const ExactDirection& p) {
    return contains({arc.first, arc.second}, p);
  });
  module.def("arc_intersection", [](const Ends& a, const Ends& b) -> std::optional<Ends> {
    const auto shared = intersection({a.first, a.second}, {b.first, b.second});
    return shared ? std::optional(Ends{shared->source, shared->target}) : std::nullopt;
  });
  module.def("arrange", &arrange_arcs);

  py::class_<Region>(module, "Region")
      .def(py::init([](const std::vector<Ends>& boundary, const std::vector<Ends>& loose,
                       bool holds_reference) {
        return Region{to_arcs(boundary), to_arcs(loose), holds_reference};
      }))
      .def("parts",
           [](const Region& r) {
             return py::make_tuple(to_ends(r.boundary), to_ends(r.loose), r.holds_reference);
           })
      .def_static("from_ring", &Region::from_ring, release)
      .def_static(
          "unite", [](const std::vector<Region>& regions) { return unite(regions); }, release)
      .def("intersect", &intersect, release)
      .def("outside", &Region::outside)
      .def("area", &Region::area)
      .def("contains", &region_contains)
      .def_property_readonly("is_empty",
                             [](const Region& r) {
                               return r.boundary.empty() && r.loose.empty() && !r.holds_reference;
                             })
      .def("edges", [](const Region& region) {
        std::vector<std::array<Vec3, 2>> ends;
        for (const auto& edge : region.outline().edges) ends.push_back({edge.source, edge.target});
        return to_array<double>(std::move(ends));
      });
}

}  // namespace wayup
