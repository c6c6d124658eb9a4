#include "milling/surfaces.h"

#include <map>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "mesh/flat_faces.h"
#include "milling/cylinder_search.h"

namespace wayup {
namespace {

// Two halves of one cylinder are within this many millimetres.
constexpr double kSameCylinder = 0.005;
constexpr double kLeastFloor = 0.1;  // A cone's normal has this much along the axis.
constexpr double kSameCone = 0.05;   // And that fraction varies by this much.

class Builder {
 public:
  Builder(const Solid& solid, const Connectivity& connectivity, Surfaces& surfaces)
      : solid_(solid), connectivity_(connectivity), surfaces_(surfaces) {}

  /// Adds the planes and the other surfaces, and returns the cylinders.
  std::vector<CylinderPatch> add_cad_faces(const CadFaces& cad) {
    std::map<int, std::vector<int>> facets_of;
    for (int f = 0; f < std::ssize(cad.face); ++f) {
      if (cad.face[f] > 0) facets_of[cad.face[f]].push_back(f);
    }
    std::vector<CylinderPatch> cylinders;
    std::vector<std::vector<int>> others;
    for (auto& [face, facets] : facets_of) {
      Vec3 axis = cad.axis[facets[0]], outward{0, 0, 0};
      const auto kind = is_zero(axis) ? SurfaceKind::kOther : SurfaceKind(cad.kind[facets[0]]);
      for (const int f : facets) outward = outward + solid_.normals[f] * solid_.areas[f];
      if (kind == SurfaceKind::kPlane) {
        add({kind, {{0, 0, 0}, unit(dot(axis, outward) < 0 ? -axis : axis), 0}}, facets);
      } else if (const auto fit = kind == SurfaceKind::kCylinder
                                      ? fit_about(corners_of(solid_, facets), unit(axis))
                                      : std::nullopt) {
        cylinders.push_back({*fit, std::move(facets)});
      } else if (is_flat(facets, outward)) {
        add({SurfaceKind::kPlane, {{0, 0, 0}, unit(outward), 0}}, facets);
      } else {
        others.push_back(std::move(facets));
      }
    }
    add_other_faces(others, cylinders);
    return cylinders;
  }

  /// Patches that meet and lie on one cylinder become one: CAD files split a hole in two.
  void add_cylinders(std::vector<CylinderPatch> patches) {
    std::vector<int> patch_of(solid_.facets.size(), Surfaces::kNone);
    for (int p = 0; p < std::ssize(patches); ++p) {
      for (const int f : patches[p].facets) patch_of[f] = p;
    }
    DisjointSets same(patches.size());
    for (int f = 0; f < solid_.facet_count(); ++f) {
      each_neighbour(f, [&](int g) {
        const int p = patch_of[f], q = patch_of[g];
        if (p >= 0 && p < q && are_one(patches[p].cylinder, patches[q].cylinder)) same.join(p, q);
      });
    }
    for (int p = static_cast<int>(patches.size()); p-- > 0;) {
      std::vector<int>&own = patches[p].facets, &leader = patches[same.find(p)].facets;
      if (same.find(p) != p) leader.insert(leader.end(), own.begin(), own.end());
    }
    for (int p = 0; p < std::ssize(patches); ++p) {
      if (same.find(p) == p) add(describe(patches[p]), patches[p].facets);
    }
  }

  /// Groups the facets that are on no surface yet into flat faces.
  void add_flat_patches() {
    std::vector<int>& surface_of = surfaces_.of_facet;
    std::vector<char> is_free(surface_of.size());
    std::ranges::transform(surface_of, is_free.begin(), [](int s) { return s == Surfaces::kNone; });
    const FlatFaces faces(solid_, connectivity_, is_free, is_free);
    const int first = static_cast<int>(surfaces_.all.size());
    for (const int seed : faces.seeds) {
      add({SurfaceKind::kPlane, {solid_.triangle(seed)[0], solid_.normals[seed], 0}}, {});
    }
    for (int f = 0; f < solid_.facet_count(); ++f) {
      if (is_free[f]) surface_of[f] = first + faces.of_facet[f];
    }
  }

  /// A hole's floor or cone meets its wall, lies within it, and keeps one slope to its axis.
  void add_floors() {
    std::vector<int>& hole_of = surfaces_.hole_of_facet;
    const auto is_wall = [&](int f) { return surfaces_.all[surfaces_.of_facet[f]].is_hole(); };
    for (int f = 0; f < solid_.facet_count(); ++f) {
      if (is_wall(f)) hole_of[f] = surfaces_.of_facet[f];
    }
    for (int wall = 0; wall < solid_.facet_count(); ++wall) {
      if (!is_wall(wall)) continue;
      const Cylinder& hole = surfaces_.all[hole_of[wall]].cylinder;
      const auto is_within = [&](const Vec3& p) {
        return norm(hole.radial(p)) <= hole.radius + kSameCylinder;
      };
      each_neighbour(wall, [&](int first) {
        const double slope = dot(solid_.normals[first], hole.axis);
        const auto take = [&](int f) {
          const bool joins = hole_of[f] == Surfaces::kNone &&
                             std::abs(dot(solid_.normals[f], hole.axis) - slope) < kSameCone &&
                             std::ranges::all_of(solid_.triangle(f), is_within);
          return joins && (hole_of[f] = hole_of[wall], true);
        };
        if (std::abs(slope) > kLeastFloor && take(first)) flood(first, take);
      });
    }
  }

 private:
  /// Some programs write every face as a B-spline, whatever its shape.
  bool is_flat(std::span<const int> facets, const Vec3& outward) const {
    if (is_zero(outward)) return false;
    const Vec3 normal = unit(outward), first = solid_.triangle(facets[0])[0];
    return std::ranges::all_of(corners_of(solid_, facets), [&](const Vec3& p) {
      return std::abs(dot(p - first, normal)) <= solid_.rounding;
    });
  }

  /// Adds the faces that are neither flats nor cylinders. Those that lie wholly on one cylinder
  /// join the `cylinders` instead.
  void add_other_faces(std::vector<std::vector<int>>& faces,
                       std::vector<CylinderPatch>& cylinders) {
    if (faces.empty()) return;
    std::vector<char> is_free(solid_.facets.size());
    for (const auto& facets : faces) {
      for (const int f : facets) is_free[f] = solid_.areas[f] > 0;
    }
    const auto patches = find_cylinders(solid_, connectivity_, is_free);
    std::vector<const CylinderPatch*> patch_of(solid_.facets.size());
    for (const CylinderPatch& patch : patches) {
      for (const int f : patch.facets) patch_of[f] = &patch;
    }
    for (auto& facets : faces) {
      const CylinderPatch* patch =
          patch_of[std::ranges::max(facets, {}, [&](int f) { return solid_.areas[f]; })];
      const auto is_on_it = [&](const Vec3& p) {
        return patch->cylinder.distance(p) <= kSameCylinder;
      };
      if (patch && std::ranges::all_of(corners_of(solid_, facets), is_on_it)) {
        cylinders.push_back({patch->cylinder, std::move(facets)});
      } else {
        add({SurfaceKind::kOther, {}}, facets);
      }
    }
  }

  void add(const Surface& surface, std::span<const int> facets) {
    for (const int f : facets) surfaces_.of_facet[f] = static_cast<int>(surfaces_.all.size());
    surfaces_.all.push_back(surface);
  }

  template <class Visit>
  void each_neighbour(int facet, Visit visit) const {
    for (int k = 0; k < 3; ++k) {
      if (const int f = connectivity_.across[3 * facet + k]; f != Connectivity::kNone) visit(f);
    }
  }

  /// Spreads from `seed` over the facets that `take` takes. It must take none twice.
  template <class Take>
  void flood(int seed, Take take) const {
    for (std::vector<int> open{seed}; !open.empty();) {
      const int facet = open.back();
      open.pop_back();
      each_neighbour(facet, [&](int f) {
        if (take(f)) open.push_back(f);
      });
    }
  }

  static bool are_one(const Cylinder& a, const Cylinder& b) {
    return norm(cross(a.axis, b.axis)) * a.radius < kSameCylinder &&
           std::abs(a.radius - b.radius) < kSameCylinder && norm(a.radial(b.point)) < kSameCylinder;
  }

  Surface describe(const CylinderPatch& patch) const {
    const auto& [point, axis, radius] = patch.cylinder;
    double low = kInfinity, high = -kInfinity, outward = 0;
    for (const int f : patch.facets) {
      const Triangle t = solid_.triangle(f);
      outward += solid_.areas[f] * dot(solid_.normals[f], patch.cylinder.radial(centroid(t)));
      for (const Vec3& p : t) {
        low = std::min(low, dot(p - point, axis)), high = std::max(high, dot(p - point, axis));
      }
    }
    const auto [turn, widest] = turn_of(solid_, patch);
    return {.kind = SurfaceKind::kCylinder,
            .cylinder = {point + axis * low, axis, radius},
            .length = high - low,
            .turn = turn,
            .sag = radius * (1 - std::cos(widest / 2)),
            .is_concave = outward < 0};
  }

  const Solid& solid_;
  const Connectivity& connectivity_;
  Surfaces& surfaces_;
};

}  // namespace

Surfaces::Surfaces(const Solid& solid, const Connectivity& connectivity, const CadFaces& cad)
    : of_facet(solid.facets.size(), kNone), hole_of_facet(solid.facets.size(), kNone) {
  Builder builder(solid, connectivity, *this);
  std::vector<CylinderPatch> cylinders = builder.add_cad_faces(cad);
  std::vector<char> is_free(solid.facets.size());
  for (int f = 0; f < solid.facet_count(); ++f) {
    is_free[f] = solid.areas[f] > 0 && (cad.face.empty() || cad.face[f] == 0);
  }
  std::ranges::move(find_cylinders(solid, connectivity, std::move(is_free)),
                    std::back_inserter(cylinders));
  builder.add_cylinders(std::move(cylinders));
  builder.add_flat_patches();
  builder.add_floors();
}

}  // namespace wayup
