#include "bindings/arrays.h"
#include "core/parallel.h"
#include "printability/cups.h"
#include "printability/hanging_edges.h"
#include "printability/islands.h"
#include "printability/layer.h"
#include "printability/sections.h"
#include "printability/self_supporting.h"
#include "support/feet.h"

namespace wayup {
namespace {

/// Applies `measure` to each unit direction, in parallel. One alone may use the threads itself.
template <class Measure>
auto for_each_up(const Doubles& directions, Measure measure) {
  const auto ups = rows<Vec3>(directions);
  std::vector<decltype(measure(ups[0]))> results(ups.size());
  unlocked(
      [&] { parallel_for(ups.size(), 1, [&](std::size_t i) { results[i] = measure(ups[i]); }); });
  return results;
}

/// Points are in the mesh's own coordinates, and levels are above the lowest point.
struct Printability {
  Unsupported unsupported;
  std::vector<Vec3> islands;
  std::vector<Cup> cups;  ///< These two are set only for a part on supports.
  double hanging_area;    ///< This is the area of the hanging edges.
};

std::vector<Cup> cups_in_mesh(const Basins& basins, const Connectivity& connectivity) {
  std::vector<Cup> cups = find_cups(basins, connectivity).cups;
  for (Cup& cup : cups) cup.drain = basins.pose.in_solid(cup.drain) + basins.pose.solid.origin;
  return cups;
}

Printability printability(const PosedSolid& pose, const Connectivity& connectivity, Spans spans) {
  const Solid& solid = pose.solid;
  const Basins basins(pose, connectivity);
  const Islands islands = find_islands(basins);
  Printability found{{}, {}, {}, 0};
  for (const int v : islands.tips) found.islands.push_back(solid.vertices[v] + solid.origin);
  if (pose.rule.bed_tolerance) {
    found.unsupported = Overhang(basins, islands, connectivity, spans).measure();
    return found;
  }
  found.cups = cups_in_mesh(basins, connectivity);
  for (const auto [from, to] : find_hanging_edges(pose, connectivity))
    found.hanging_area += kLine * norm(pose.vertices[to] - pose.vertices[from]);
  return found;
}

struct Hazards {
  double islands, island_levels;
  Rows rows;
  double open_cups_volume, largest_open_cup;
};

Hazards hazards(const PosedSolid& pose, const Connectivity& connectivity) {
  const Basins basins(pose, connectivity);
  Hazards found{0, 0, rows_of_columns(pose, connectivity), 0, 0};
  for (const int v : find_islands(basins).tips)
    ++found.islands, found.island_levels += pose.vertices[v].z;
  for (const Cup& cup : find_cups(basins, connectivity).cups) {
    if (cup.level == kInfinity) continue;
    found.open_cups_volume += cup.volume;
    found.largest_open_cup = std::max(found.largest_open_cup, cup.volume);
  }
  return found;
}

void bind_for_searches(py::module_& module) {
  module.def("footings", [](const Solid& solid, const Doubles& hull_points, const Doubles& ups,
                            const SupportRule& rule) {
    std::vector<Vec3> extremes;
    for (const Vec3& p : rows<Vec3>(hull_points)) extremes.push_back(p - solid.origin);
    return to_array<double>(
        for_each_up(ups, [&](const Vec3& up) { return footing(solid, extremes, up, rule); }));
  });
  module.def("estimate_unsupported", [](const Solid& solid, const Connectivity& connectivity,
                                        const Doubles& ups, const SupportRule& rule, double bridge,
                                        double ledge, int samples) {
    return to_array<double>(for_each_up(ups, [&](const Vec3& up) {
      const PosedSolid pose(solid, up, rule);
      const Basins basins(pose, connectivity);
      const Islands islands = find_islands(basins);
      const Overhang overhang(basins, islands, connectivity, {bridge, ledge});
      return std::array<double, 2>{overhang.estimate(samples), 1.0 * islands.tips.size()};
    }));
  });
  module.def("hazards", [](const Solid& solid, const Connectivity& connectivity, const Doubles& ups,
                           const SupportRule& rule) {
    return to_array<double>(for_each_up(
        ups, [&](const Vec3& up) { return hazards(PosedSolid(solid, up, rule), connectivity); }));
  });
  module.def("peak_sections", [](const Solid& solid, const Doubles& ups, int layers) {
    return to_array<double>(for_each_up(ups, [&](const Vec3& up) {
      return layers ? std::ranges::max(section_areas(solid, up, layers)) : peak_section(solid, up);
    }));
  });
}

/// This keeps the overhang of one pose, so that a picture can ask about it again and again.
class Ceilings {
 public:
  Ceilings(const Solid& solid, const Connectivity& connectivity, const Vec3& up,
           const SupportRule& rule, double bridge, double ledge)
      : connectivity_(connectivity),
        pose_(solid, up, rule),
        basins_(pose_, connectivity),
        overhang_(basins_, find_islands(basins_), connectivity, {bridge, ledge}) {}

  py::array_t<bool> are_self_supporting(const Ints& facets, const Doubles& points) const {
    ensure(3 * facets.size() == points.size(), "each point has a facet");
    py::array_t<bool> carried(facets.size());
    unlocked([&, out = carried.mutable_data()] {
      parallel_for(facets.size(), 256, [&](std::size_t i) {
        const Vec3 p = pose_.frame.local(rows<Vec3>(points)[i] - pose_.solid.origin);
        out[i] = overhang_.is_self_supporting(facets.data()[i], p - Vec3{0, 0, pose_.bed});
      });
    });
    return carried;
  }

  /// Returns the two vertices of each edge, one after another.
  py::array_t<int> hanging_edges() const {
    std::vector<int> ends;
    for (const auto [from, to] : find_hanging_edges(pose_, connectivity_))
      ends.insert(ends.end(), {from, to});
    return to_array<int>(std::move(ends));
  }

 private:
  const Connectivity& connectivity_;
  PosedSolid pose_;
  Basins basins_;
  Overhang overhang_;
};

void bind_for_pictures(py::module_& module) {
  module.def("section_areas", [](const Solid& solid, const Vec3& up, int layers) {
    return to_array<double>(unlocked([&] { return section_areas(solid, up, layers); }));
  });
  module.def("wet_levels", [](const Solid& solid, const Connectivity& connectivity, const Vec3& up,
                              const SupportRule& rule) {
    return to_array<double>(unlocked([&] {
      const PosedSolid pose(solid, up, rule);
      const Cups found = find_cups(Basins(pose, connectivity), connectivity);
      std::vector<double> levels(solid.facets.size(), -kInfinity);
      for (std::size_t f = 0; f < found.of_facet.size(); ++f) {
        if (found.of_facet[f] >= 0) levels[f] = found.cups[found.of_facet[f]].level;
      }
      return levels;
    }));
  });
  py::class_<Ceilings>(module, "Ceilings")
      .def(py::init<const Solid&, const Connectivity&, const Vec3&, const SupportRule&, double,
                    double>(),
           py::call_guard<py::gil_scoped_release>(), py::keep_alive<1, 2>(), py::keep_alive<1, 3>(),
           py::keep_alive<1, 5>())
      .def("are_self_supporting", &Ceilings::are_self_supporting)
      .def("hanging_edges", &Ceilings::hanging_edges);
}

}  // namespace

void bind_printability(py::module_& module) {
  py::class_<Connectivity>(module, "Connectivity")
      .def(py::init<const Solid&>(), py::call_guard<py::gil_scoped_release>());
  py::class_<Cup>(module, "Cup")
      .def_readonly("volume", &Cup::volume)
      .def_readonly("level", &Cup::level)
      .def_readonly("drain", &Cup::drain);
  py::class_<Printability>(module, "Printability")
      .def_property_readonly(
          "troubles",
          [](const Printability& p) { return to_array<double>(p.unsupported.troubles); })
      .def_readonly("hanging_area", &Printability::hanging_area)
      .def_property_readonly("longest_bridge",
                             [](const Printability& p) { return p.unsupported.longest_bridge; })
      .def_property_readonly("islands",
                             [](const Printability& p) { return to_array<double>(p.islands); })
      .def_readonly("cups", &Printability::cups);
  module.def("cups", [](const Solid& solid, const Connectivity& connectivity, const Doubles& ups,
                        const SupportRule& rule) {
    return for_each_up(ups, [&](const Vec3& up) {
      const PosedSolid pose(solid, up, rule);
      return cups_in_mesh(Basins(pose, connectivity), connectivity);
    });
  });
  module.def("printability",
             [](const Solid& solid, const Connectivity& connectivity, const Doubles& ups,
                const SupportRule& rule, double bridge, double ledge) {
               return for_each_up(ups, [&](const Vec3& up) {
                 return printability(PosedSolid(solid, up, rule), connectivity, {bridge, ledge});
               });
             });
  bind_for_searches(module);
  bind_for_pictures(module);
}

}  // namespace wayup
