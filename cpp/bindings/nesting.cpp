#include "bindings/arrays.h"
#include "nesting/nest.h"

namespace wayup {
namespace {

/// Returns rows of x and y as points on the bed.
std::vector<Vec3> on_the_bed(const Doubles& points) {
  std::vector<Vec3> found;
  for (const auto& [x, y] : rows<std::array<double, 2>>(points)) found.push_back({x, y, 0});
  return found;
}

}  // namespace

void bind_nesting(py::module_& module) {
  py::class_<Nest>(module, "Nest")
      .def(py::init([](const Doubles& bed) { return Nest(on_the_bed(bed)); }))
      .def("occupy", [](Nest& nest, const Doubles& points,
                        double margin) { nest.occupy(on_the_bed(points), margin); })
      .def("find", [](const Nest& nest, const Doubles& points, double margin, double edge_margin,
                      const Vec3& wish, double x_weight) {
        return nest.find(on_the_bed(points), margin, edge_margin, wish, x_weight);
      });
}

}  // namespace wayup
