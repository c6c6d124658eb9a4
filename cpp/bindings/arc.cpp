#include "arc/clearance.h"
#include "arc/flat_region.h"
#include "bindings/arrays.h"

namespace wayup {

void bind_arc(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> release;
  py::class_<Reach>(module, "Reach")
      .def_readonly("regions", &Reach::regions)
      .def_property_readonly("start", [](const Reach& reach) { return reach.from.point; })
      .def_property_readonly("ahead", [](const Reach& reach) { return reach.from.ahead; })
      .def_property_readonly("left", [](const Reach& reach) { return reach.from.left; });
  py::class_<Reaches>(module, "Reaches")
      .def_readonly("found", &Reaches::found)
      .def_readonly("complete", &Reaches::complete)
      .def_readonly("effort", &Reaches::effort);
  py::class_<Scene>(module, "Scene")
      .def(py::init([](const std::vector<const Region*>& regions, double length, bool curved) {
        std::vector<Outline> outlines;
        for (const Region* region : regions)
          outlines.push_back(curved ? region->outline() : flat_outline(*region));
        return Scene(curved ? kSphere : kPlane, std::move(outlines), length);
      }))
      .def("maximal_stroke", &maximal_stroke, release)
      .def("maximal_sets", &maximal_sets, release)
      .def("add_clearance", &add_clearance, release)
      .def("adopt", [](const Scene& scene, const Reach& reach) {
        return Reach{reach.from, scene.touched(reach.from)};
      });
}

}  // namespace wayup
