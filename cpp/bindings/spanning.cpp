#include "bindings/arrays.h"
#include "spanning/plane_test.h"

namespace wayup {

void bind_spanning(py::module_& module) {
  py::class_<Spanner>(module, "Spanner")
      .def(py::init())
      .def("add", [](Spanner& spanner, const Doubles& points, bool last) {
        std::vector<Segment> segments;
        unlocked([&] {
          spanner.add(rows<Vec3>(points), segments);
          if (last) spanner.finish(segments);
        });
        return to_array<double>(std::move(segments));
      });
  module.def(
      "test_planes", [](const Doubles& segments, const Ints& starts, const Doubles& coefficients) {
        const auto planes = rows<Plane>(coefficients);
        py::array_t<bool> hits(planes.size());
        const std::span out{hits.mutable_data(), planes.size()};
        const bool valid = unlocked(
            [&] { return test_planes(rows<Segment>(segments), rows<int>(starts), planes, out); });
        return valid ? std::optional(hits) : std::nullopt;
      });
}

}  // namespace wayup
