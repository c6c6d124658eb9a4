#include "arc/clearance.h"
#include "arc/flat_region.h"
#include "bindings/arrays.h"

namespace wayup {

void bind_arc(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> release;
  py::class_<TouchingArc>(module, "TouchingArc")
      .def_readonly("regions", &TouchingArc::regions)
      .def_property_readonly("start",
                             [](const TouchingArc& touching) { return touching.from.point; })
      .def_property_readonly("ahead",
                             [](const TouchingArc& touching) { return touching.from.ahead; })
      .def_property_readonly("left",
                             [](const TouchingArc& touching) { return touching.from.left; });
  py::class_<TouchingArcs>(module, "TouchingArcs")
      .def_readonly("found", &TouchingArcs::found)
      .def_readonly("complete", &TouchingArcs::complete)
      .def_readonly("effort", &TouchingArcs::effort);
  py::class_<ArcScene>(module, "ArcScene")
      .def(py::init([](const std::vector<const Region*>& regions, double length, bool curved) {
        std::vector<Outline> outlines;
        for (const Region* region : regions)
          outlines.push_back(curved ? region->outline() : flat_outline(*region));
        return ArcScene(curved ? kSphere : kPlane, std::move(outlines), length);
      }))
      .def("maximal_arc", &maximal_arc, release)
      .def("maximal_sets", &maximal_sets, release)
      .def("add_clearance", &add_clearance, release)
      .def("adopt", [](const ArcScene& scene, const TouchingArc& touching) {
        return TouchingArc{touching.from, scene.touched(touching.from)};
      });
}

}  // namespace wayup
