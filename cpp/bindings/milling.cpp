#include "bindings/arrays.h"
#include "core/parallel.h"
#include "milling/coverage.h"
#include "milling/surfaces.h"

namespace wayup {
namespace {

using Tools = std::vector<Tool>;

constexpr std::size_t kGrain = 64;

/// Returns one column of a table of structs, as an array of T.
template <class T, class Item, class Read>
py::array_t<T> column(const std::vector<Item>& items, Read read) {
  std::vector<decltype(read(items[0]))> values;
  for (const Item& item : items) values.push_back(read(item));
  return to_array<T>(std::move(values));
}

py::dict find_surfaces(const Solid& solid, const Connectivity& connectivity, const Ints& face,
                       const Ints& kind, const Doubles& axis) {
  const CadFaces cad{rows<int>(face), rows<int>(kind), rows<Vec3>(axis)};
  ensure(cad.face.empty() || cad.face.size() == solid.facets.size(), "each facet has a face");
  Surfaces found = unlocked([&] { return Surfaces(solid, connectivity, cad); });
  py::dict table;
  table["of_facet"] = to_array<int>(std::move(found.of_facet));
  table["hole_of_facet"] = to_array<int>(std::move(found.hole_of_facet));
  table["kind"] = column<int>(found.all, [](auto& s) { return static_cast<int>(s.kind); });
  table["point"] =
      column<double>(found.all, [&](auto& s) { return s.cylinder.point + solid.origin; });
  table["axis"] = column<double>(found.all, [](auto& s) { return s.cylinder.axis; });
  table["radius"] = column<double>(found.all, [](auto& s) { return s.cylinder.radius; });
  table["length"] = column<double>(found.all, [](auto& s) { return s.length; });
  table["turn"] = column<double>(found.all, [](auto& s) { return s.turn; });
  table["sag"] = column<double>(found.all, [](auto& s) { return s.sag; });
  table["is_concave"] = column<int>(found.all, [](auto& s) { return int{s.is_concave}; });
  return table;
}

/// Applies `measure` to each spot, in parallel.
template <class T, class Measure>
py::array_t<T> each_spot(const Workpiece& part, const Ints& facets, const Doubles& points,
                         const Vec3& direction, const Grip* grip, bool with_part, Measure measure) {
  const auto numbers = rows<int>(facets);
  const auto places = rows<Vec3>(points);
  ensure(numbers.size() == places.size() && is_unit(direction), "spots and a direction are given");
  std::vector<T> results(numbers.size());
  unlocked([&] {
    const Approach approach(part, direction, grip, with_part);
    parallel_for(numbers.size(), kGrain, [&](std::size_t i) {
      results[i] = measure(approach, Spot{numbers[i], places[i] - part.solid.origin});
    });
  });
  return to_array<T>(std::move(results));
}

py::tuple coverage(const Workpiece& part, const Doubles& directions,
                   const std::vector<const Grip*>& grips, const Tools& tools, const Ints& facets,
                   const Ints& preferred_tools, const Ints& positions, const Ints& allowed) {
  const Orders orders{rows<int>(facets), rows<int>(preferred_tools), rows<int>(positions)};
  ensure(orders.tools.size() == orders.facets.size() &&
             orders.approaches.size() == orders.facets.size() * grips.size(),
         "each facet has its orders");
  const auto allowances = rows<int>(allowed);
  ensure(allowances.size() == grips.size() * tools.size(), "each approach has its tools");
  Coverage found = unlocked([&] {
    std::vector<Approach> approaches;
    for (const Vec3& d : rows<Vec3>(directions)) {
      const std::size_t number = approaches.size();
      approaches.emplace_back(part, d, grips.at(number))
          .allow_only(allowances.subspan(number * tools.size(), tools.size()));
    }
    return measure_coverage(part, approaches, tools, orders);
  });
  for (std::size_t i = 0; i < found.passes.size(); ++i)
    found.passes[i].lowest += dot(part.solid.origin, rows<Vec3>(directions)[i / tools.size()]);
  const std::vector<Fragment>& fragments = found.fragments;
  return py::make_tuple(
      column<int>(fragments, [](auto& s) { return s.spot.facet; }),
      column<double>(fragments, [&](auto& s) { return s.spot.point + part.solid.origin; }),
      column<int>(fragments, [](auto& s) { return s.approach; }),
      column<int>(fragments, [](auto& s) { return static_cast<int>(s.outcome); }),
      column<double>(fragments, [](auto& s) { return s.area; }),
      column<int>(fragments, [](auto& s) { return s.tool; }),
      column<double>(found.passes, [](auto& pass) { return pass.least_length; }),
      column<double>(found.passes, [](auto& pass) { return pass.lowest; }));
}

}  // namespace

void bind_milling(py::module_& module) {
  module.def("find_surfaces", &find_surfaces);
  py::class_<Tool>(module, "Tool")
      .def(py::init([](int kind, double radius, double length, double holder_radius, double flute,
                       double shank_radius, double corner_radius, bool is_for_curves, double rise) {
        return Tool{Tool::Kind(kind), radius,        length,        holder_radius, flute,
                    shank_radius,     corner_radius, is_for_curves, rise};
      }));
  py::class_<Grip>(module, "Grip")
      .def(py::init<const Solid&, const Vec3&, double>(), py::call_guard<py::gil_scoped_release>())
      .def(py::init([](const Solid& solid, const Vec3& held, double level, const Doubles& vertices,
                       const Ints& facets) {
        return Grip(solid, held, level, rows<Vec3>(vertices), rows<Facet>(facets));
      }));
  py::class_<Workpiece>(module, "Workpiece")
      .def(py::init([](const Solid& solid, bool is_closed, double grazing_sine,
                       const Doubles& normals, const Doubles& sags, const Ints& hole_of,
                       const Doubles& holes, const Ints& surface_of, const Doubles& bends,
                       const Ints& is_cylinder) {
             Workpiece part{solid,
                            is_closed,
                            grazing_sine,
                            copied<Vec3>(normals),
                            copied<double>(sags),
                            copied<int>(hole_of),
                            copied<Bore>(holes),
                            copied<int>(surface_of),
                            copied<Bend>(bends),
                            copied<int>(is_cylinder)};
             for (Bore& hole : part.holes) hole.clear.point = hole.clear.point - solid.origin;
             return part;
           }),
           py::keep_alive<1, 2>())
      .def("outcomes",
           [](const Workpiece& part, const Ints& facets, const Doubles& points,
              const Vec3& direction, const Tools& tools) {
             return each_spot<int>(
                 part, facets, points, direction, nullptr, true,
                 [&](auto& approach, const Spot& spot) {
                   const bool is_cut = approach.first_to_cut(spot, tools) != Approach::kNone;
                   return static_cast<int>(is_cut ? Outcome::kCut : approach.why_not(spot, tools));
                 });
           })
      .def("first_to_cut",
           [](const Workpiece& part, const Ints& facets, const Doubles& points,
              const Vec3& direction, const Grip* grip, const Tools& tools, bool with_part) {
             return each_spot<int>(part, facets, points, direction, grip, with_part,
                                   [&](auto& approach, const Spot& spot) {
                                     return approach.first_to_cut(spot, tools);
                                   });
           })
      .def("greatest_radii",
           [](const Workpiece& part, const Ints& facets, const Doubles& points,
              const Vec3& direction, const Grip* grip, const Tool& tool) {
             return each_spot<double>(part, facets, points, direction, grip, true,
                                      [&](auto& approach, const Spot& spot) {
                                        return approach.greatest_radius(spot, tool);
                                      });
           })
      .def("least_lengths",
           [](const Workpiece& part, const Ints& facets, const Doubles& points,
              const Vec3& direction, const Grip* grip, Tool tool) {
             tool.length = kInfinity;
             return each_spot<double>(part, facets, points, direction, grip, true,
                                      [&](auto& approach, const Spot& spot) {
                                        return approach.least_length(spot, tool, 0);
                                      });
           })
      .def("coverage", &coverage);
}

}  // namespace wayup
