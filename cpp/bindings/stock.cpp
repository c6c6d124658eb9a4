#include "bindings/arrays.h"
#include "core/parallel.h"
#include "stock/in_process_stock.h"

namespace wayup {
namespace {

constexpr std::size_t kPointsAtOnce = 4096;

InProcessStock make_stock(const Solid& part, const Doubles& axes, const Vec3& low, const Vec3& high,
                          int round_axis, double count) {
  const auto lines = rows<Vec3>(axes);
  ensure(lines.size() == 3 && round_axis < 3 && count >= 1, "the stock has a frame and a lattice");
  const Frame frame{lines[0], lines[1], lines[2]};
  const Vec3 origin = frame.local(part.origin);
  return unlocked([&] {
    return InProcessStock(part, {frame, {low - origin, high - origin}, round_axis}, count);
  });
}

/// Returns a level along a direction, as the solid measures it.
double level_in(const InProcessStock& stock, const Vec3& direction, double level) {
  return level - dot(stock.part().origin, direction);
}

InProcessStock after_cut(InProcessStock stock, const Vec3& direction, const Solid& fixture,
                         const Solid* kept, const Doubles& clearings, const Doubles& drillings) {
  auto mills = copied<Clearing>(clearings);
  auto drills = copied<Drilling>(drillings);
  for (Clearing& mill : mills) mill.floor = level_in(stock, direction, mill.floor);
  for (Drilling& drill : drills) drill.bottom = drill.bottom - stock.part().origin;
  unlocked([&] { stock.cut(direction, fixture, kept, mills, drills); });
  return stock;
}

/// Applies `measure` to each point in the mesh's coordinates, in parallel.
template <class T, class Measure>
py::array_t<T> each_point(const InProcessStock& stock, const Doubles& points, Measure measure) {
  const auto places = rows<Vec3>(points);
  std::vector<T> found(places.size());
  unlocked([&] {
    parallel_for(places.size(), kPointsAtOnce,
                 [&](std::size_t i) { found[i] = measure(places[i] - stock.part().origin); });
  });
  return to_array<T>(std::move(found));
}

}  // namespace

/// To Python a stock never changes: each cut returns a new one. The caller keeps its part alive.
void bind_stock(py::module_& module) {
  py::class_<InProcessStock>(module, "InProcessStock")
      .def(py::init(&make_stock))
      .def_property_readonly("cell", &InProcessStock::cell)
      .def_property_readonly("waste_volume",
                             [](const InProcessStock& stock) {
                               return stock.waste().size() * std::pow(stock.cell(), 3);
                             })
      .def("waste",
           [](const InProcessStock& stock) {
             std::vector<Vec3> points = stock.waste();
             for (Vec3& p : points) p = p + stock.part().origin;
             return to_array<double>(std::move(points));
           })
      .def("after_cut", &after_cut)
      .def("after_sawing",
           [](InProcessStock stock, const Vec3& direction, double level) {
             stock.saw(direction, level_in(stock, direction, level));
             return stock;
           })
      .def("spares",
           [](const InProcessStock& stock, const Doubles& points) {
             return each_point<std::uint8_t>(stock, points,
                                             [&](const Vec3& p) { return stock.is_spared(p); });
           })
      .def("count_within", &InProcessStock::count_within, py::call_guard<py::gil_scoped_release>())
      .def("waste_over",
           [](const InProcessStock& stock, const Doubles& points, const Vec3& direction,
              double radius) {
             const HeightMap map = unlocked([&] { return stock.waste_near(direction, radius); });
             return each_point<double>(
                 stock, points, [&](const Vec3& p) { return map.over(p) - map.height_of(p); });
           })
      .def("sections", [](const InProcessStock& stock, const Vec3& axis, double start, double step,
                          int count) {
        ensure(step > 0 && count >= 0, "slices have a thickness");
        const double first = level_in(stock, axis, start);
        return to_array<double>(unlocked([&] { return stock.sections(axis, first, step, count); }));
      });
}

}  // namespace wayup
