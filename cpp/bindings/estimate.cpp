#include "bindings/arrays.h"
#include "core/parallel.h"
#include "estimate/filament.h"
#include "estimate/resin.h"
#include "estimate/strength.h"

namespace wayup {
namespace {

/// Python lists the fields of such a struct in its order.
template <class Fields>
Fields as_fields(const Doubles& values) {
  ensure(values.size() * sizeof(double) == sizeof(Fields), "each field has a value");
  return rows<Fields>(values)[0];
}

}  // namespace

void bind_estimate(py::module_& module) {
  py::class_<Toolpaths>(module, "Toolpaths")
      .def_readonly("volume", &Toolpaths::volume)
      .def_readonly("support_volume", &Toolpaths::support_volume);
  py::class_<FilamentSurvey>(module, "FilamentSurvey")
      .def(py::init([](const Solid& solid, const Connectivity& connectivity, const Vec3& up,
                       const Doubles& profile, bool has_supports, double outline, int bands,
                       int points) {
        const auto own = as_fields<Profile>(profile);
        return unlocked([&] {
          return FilamentSurvey({solid, up}, connectivity, own, has_supports, outline, bands,
                                points);
        });
      }))
      .def("toolpaths", [](const FilamentSurvey& survey, const Doubles& habits) {
        return survey.toolpaths(as_fields<Habits>(habits));
      });
  module.def("print_seconds", [](const std::vector<Toolpaths>& parts, const Doubles& profile,
                                 const Doubles& habits) {
    return print_seconds(parts, as_fields<Profile>(profile), as_fields<Habits>(habits));
  });
  module.def("estimate_resin", [](const Solid& solid, const Vec3& up, const Doubles& profile,
                                  const Doubles& habits, bool is_lifted) {
    const auto own = as_fields<ResinProfile>(profile);
    const auto factors = as_fields<ResinHabits>(habits);
    const ResinEstimate found =
        unlocked([&] { return estimate_resin({solid, up}, own, factors, is_lifted); });
    return std::pair(found.support_volume, found.seconds);
  });
  module.def("least_strengths", [](const Solid& solid, const Connectivity& connectivity,
                                   const Doubles& directions, int layers) {
    const auto ups = rows<Vec3>(directions);
    std::vector<double> found(ups.size());
    unlocked([&] {
      parallel_for(ups.size(), 1, [&](std::size_t i) {
        found[i] = least_strength({solid, ups[i]}, connectivity, layers);
      });
    });
    return to_array<double>(std::move(found));
  });
}

}  // namespace wayup
