#include "access/map_region.h"
#include "access/setup_options.h"
#include "bindings/arrays.h"
#include "core/parallel.h"

namespace wayup {
namespace {

struct VisibilityMap {
  std::vector<Tile> tiles;
};

/// This holds a part and its faces, which are sets of facets that must each be seen from one
/// direction.
struct FaceSight {
  const Sight& sight;
  std::vector<int> facets, starts;

  std::span<const int> operator[](int face) const {
    ensure(face >= 0 && face + 1 < std::ssize(starts), "a face exists");
    return {facets.data() + starts[face], facets.data() + starts[face + 1]};
  }

  /// Applies `measure` to the facets of each of `faces`, in parallel.
  template <class Measure>
  auto map(const Ints& faces, std::size_t grain, Measure measure) const {
    const auto chosen = rows<int>(faces);
    std::vector<decltype(measure((*this)[0], 0))> results(chosen.size());
    unlocked([&] {
      parallel_for(chosen.size(), grain,
                   [&](std::size_t i) { results[i] = measure((*this)[chosen[i]], i); });
    });
    return results;
  }
};

py::array_t<bool> sees(const FaceSight& part, const Ints& faces, const Doubles& directions) {
  const auto tools = rows<Vec3>(directions);
  py::array_t<bool> seen({faces.size(), std::ssize(tools)});
  part.map(faces, 8, [&, out = seen.mutable_data()](std::span<const int> facets, std::size_t i) {
    for (std::size_t d = 0; d < tools.size(); ++d)
      out[i * tools.size() + d] = part.sight.sees(facets, tools[d]);
    return 0;
  });
  return seen;
}

py::array_t<int> squarest(const FaceSight& part, const Ints& faces, const Doubles& directions) {
  const auto tools = rows<Vec3>(directions);
  return to_array<int>(part.map(faces, 64, [&](std::span<const int> facets, std::size_t) {
    return squarest_direction(part.sight, facets, tools);
  }));
}

py::array_t<double> search(const FaceSight& part, const Ints& faces,
                           const std::vector<Tile>& tiles) {
  return to_array<double>(part.map(faces, 4, [&](std::span<const int> facets, std::size_t) {
    return find_direction(part.sight, facets, tiles).value_or(Vec3{0, 0, 0});
  }));
}

py::tuple options(const std::vector<const VisibilityMap*>& maps, const Doubles& axes, double travel,
                  const Doubles& feature_directions) {
  std::vector<const std::vector<Tile>*> tiles;
  for (const VisibilityMap* map : maps) tiles.push_back(&map->tiles);
  const auto found = unlocked([&] {
    return setup_options(tiles, rows<Vec3>(axes), travel, rows<Vec3>(feature_directions));
  });
  std::vector<int> axis;
  std::vector<Vec3> start;
  py::array_t<bool> is_square(found.size()), meets({found.size(), maps.size()});
  for (std::size_t i = 0; i < found.size(); ++i) {
    axis.push_back(found[i].axis), start.push_back(found[i].start);
    is_square.mutable_data()[i] = found[i].is_square;
    std::copy(found[i].meets.begin(), found[i].meets.end(), meets.mutable_data() + i * maps.size());
  }
  return py::make_tuple(to_array<int>(std::move(axis)), to_array<double>(std::move(start)),
                        is_square, meets);
}

}  // namespace

void bind_access(py::module_& module) {
  py::class_<VisibilityMap>(module, "VisibilityMap")
      .def("region",
           [](const VisibilityMap& map) { return unlocked([&] { return map_region(map.tiles); }); })
      .def("enclosed", [](const VisibilityMap& map,
                          std::size_t sides) { return VisibilityMap{enclose(map.tiles, sides)}; })
      .def_property_readonly("tile_count",
                             [](const VisibilityMap& map) { return map.tiles.size(); })
      .def_property_readonly("size", [](const VisibilityMap& map) {
        double area = 0;
        for (const Tile& tile : map.tiles) area += projected_area(tile.polygon);
        return area;
      });

  py::class_<Sight>(module, "Sight")
      .def(py::init([](const Solid& solid, const Doubles& normals, const Doubles& sags,
                       const Doubles& shifts, const Doubles& hole_axes, double grazing_sine,
                       const Ints& void_facets, bool is_closed) {
             TrueSurface surface{copied<Vec3>(normals), copied<double>(sags), copied<Vec3>(shifts),
                                 copied<Vec3>(hole_axes)};
             return unlocked([&] {
               return Sight(solid, std::move(surface), grazing_sine, rows<int>(void_facets),
                            is_closed);
             });
           }),
           py::keep_alive<1, 2>())
      .def("at_corner", &Sight::at_corner, py::keep_alive<0, 1>());

  py::class_<FaceSight>(module, "FaceSight")
      .def(py::init([](const Sight& sight, const Ints& facets, const Ints& starts) {
             const auto exists = [&](int f) { return f >= 0 && f < sight.solid.facet_count(); };
             ensure(std::ranges::all_of(rows<int>(facets), exists),
                    "faces are of facets that exist");
             return FaceSight{sight, copied<int>(facets), copied<int>(starts)};
           }),
           py::keep_alive<1, 2>())
      .def("sees", &sees)
      .def("squarest", &squarest)
      .def("search_sphere", [](const FaceSight& part,
                               const Ints& faces) { return search(part, faces, whole_sphere()); })
      .def("search_arc",
           [](const FaceSight& part, const Ints& faces, const Vec3& start, const Vec3& axis,
              double length) { return search(part, faces, arc_tiles(start, axis, length)); })
      .def("maps", [](const FaceSight& part, const Ints& faces, bool generous, double effort) {
        return part.map(faces, 1, [&](std::span<const int> facets, std::size_t) {
          return VisibilityMap{visibility_map(
              part.sight, facets, generous ? Grazing::kAtLeast : Grazing::kAtMost, effort)};
        });
      });
  module.def("setup_options", &options);
}

}  // namespace wayup
