#include "bindings/arrays.h"
#include "core/parallel.h"
#include "mesh/adjacency.h"
#include "mesh/cracks.h"
#include "mesh/decimate.h"
#include "mesh/flat_faces.h"
#include "mesh/repair.h"
#include "mesh/self_intersections.h"
#include "mesh/solid.h"
#include "mesh/weld.h"

namespace wayup {
namespace {

template <class T>
py::tuple weld_points(const py::array_t<T, py::array::c_style>& points) {
  const std::span view{reinterpret_cast<const Vec<T>*>(points.data()),
                       static_cast<std::size_t>(points.size() / 3)};
  Welded welded = unlocked([&] { return weld(view); });
  return py::make_tuple(to_array<double>(std::move(welded.vertices)),
                        to_array<int>(std::move(welded.index)));
}

/// Returns what read(hit, direction) makes of each ray's first hit, or `missed` for a ray that
/// meets nothing.
template <class T, class Read>
py::array_t<T> cast(const Solid& solid, const Doubles& starts, const Doubles& directions, T missed,
                    Read read) {
  ensure(starts.size() == directions.size(), "each ray has a direction");
  const auto from = rows<Vec3>(starts), along = rows<Vec3>(directions);
  std::vector<T> found(from.size(), missed);
  unlocked([&] {
    parallel_for(from.size(), 4096, [&](std::size_t i) {
      if (const auto hit = solid.shoot(from[i] - solid.origin, along[i], 0))
        found[i] = read(*hit, along[i]);
    });
  });
  return to_array<T>(std::move(found));
}

py::array_t<double> shoot(const Solid& solid, const Doubles& starts, const Doubles& directions) {
  return cast(solid, starts, directions, kInfinity, [&](const auto& hit, const Vec3& way) {
    return dot(solid.normals[hit.facet], way) > 0 ? -hit.distance : hit.distance;
  });
}

py::array_t<int> facets_hit(const Solid& solid, const Doubles& starts, const Doubles& directions) {
  return cast(solid, starts, directions, -1,
              [](const auto& hit, const Vec3&) { return hit.facet; });
}

}  // namespace

void bind_mesh(py::module_& module) {
  module.def("weld", &weld_points<double>);
  module.def("weld", &weld_points<float>);

  module.def("area_vectors", [](const Doubles& vertices, const Ints& faces) {
    const auto points = rows<Vec3>(vertices);
    const auto facets = rows<Facet>(faces);
    ensure_indices(facets, points.size());
    std::vector<Vec3> halves;
    halves.reserve(facets.size());
    for (const Facet& facet : facets) halves.push_back(area_vector(corners(points, facet)) / 2.0);
    return to_array<double>(std::move(halves));
  });
  module.def("decimate", [](const Doubles& vertices, const Ints& faces, double cube) {
    DecimatedMesh found =
        unlocked([&] { return decimate(rows<Vec3>(vertices), rows<Facet>(faces), cube); });
    return py::make_tuple(to_array<double>(std::move(found.vertices)),
                          to_array<int>(std::move(found.facets)));
  });

  py::class_<RepairReport>(module, "RepairReport")
      .def_readonly("empty_facets", &RepairReport::empty_facets)
      .def_readonly("repeated_facets", &RepairReport::repeated_facets)
      .def_readonly("flipped_facets", &RepairReport::flipped_facets)
      .def_readonly("inverted_shells", &RepairReport::inverted_shells)
      .def_readonly("open_edges", &RepairReport::open_edges)
      .def_readonly("non_manifold_edges", &RepairReport::non_manifold_edges)
      .def_readonly("bodies_nest", &RepairReport::bodies_nest)
      .def_property_readonly("facet_shells",
                             [](const RepairReport& r) { return to_array<int>(r.facet_shells); })
      .def_property_readonly("void_facets",
                             [](const RepairReport& r) { return to_array<int>(r.void_facets); });
  module.def(
      "repair",
      [](const Doubles& vertices, py::array_t<int, py::array::c_style>& faces) {
        const std::span facets{reinterpret_cast<Facet*>(faces.mutable_data()),
                               static_cast<std::size_t>(faces.size() / 3)};
        return unlocked([&] { return repair(rows<Vec3>(vertices), facets); });
      },
      py::arg("vertices"), py::arg("faces").noconvert());

  module.def("edge_cycles", [](const Ints& faces, int vertex_count) {
    return to_array<int>(unlocked([&] { return edge_cycles(rows<Facet>(faces), vertex_count); }));
  });
  module.def("close_cracks", [](const Solid& solid) {
    return to_array<int>(unlocked([&] { return close_cracks(solid); }));
  });
  module.def(
      "flat_faces", [](const Solid& solid, const Connectivity& connectivity, const Ints& starts) {
        const std::vector<char> all(solid.facets.size(), true);
        std::vector<char> may_start(solid.facets.size());
        for (const int facet : rows<int>(starts)) may_start.at(facet) = true;
        return to_array<int>(
            unlocked([&] { return FlatFaces(solid, connectivity, may_start, all).of_facet; }));
      });
  module.def("connected_shells", [](const Ints& faces, int vertex_count) {
    return to_array<int>(
        unlocked([&] { return connected_shells(rows<Facet>(faces), vertex_count); }));
  });

  py::class_<Solid>(module, "Solid")
      .def(py::init([](const Doubles& vertices, const Ints& faces) {
        return unlocked([&] { return Solid(rows<Vec3>(vertices), rows<Facet>(faces)); });
      }))
      .def_readonly("area", &Solid::area)
      .def_readonly("rounding", &Solid::rounding)
      .def_readonly("volume", &Solid::volume)
      .def_property_readonly("centre_of_mass",
                             [](const Solid& solid) { return solid.centre_of_mass + solid.origin; })
      .def("has_flush_facets", &has_flush_facets, py::call_guard<py::gil_scoped_release>())
      .def("shoot", &shoot)
      .def("facets_hit", &facets_hit);
  py::class_<SelfIntersections>(module, "SelfIntersections")
      .def(py::init([](const Solid& solid, const Ints& shells) {
        return unlocked([&] { return find_self_intersections(solid, rows<int>(shells)); });
      }))
      .def_readonly("within_a_shell", &SelfIntersections::within_a_shell)
      .def_readonly("between_shells", &SelfIntersections::between_shells)
      .def_readonly("shells_may_touch", &SelfIntersections::shells_may_touch);
}

}  // namespace wayup
