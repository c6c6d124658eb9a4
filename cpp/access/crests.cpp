#include "access/crests.h"

#include <map>

namespace wayup {
namespace {

constexpr std::size_t kMostNormals = 8, kLeastFacets = 64;

}  // namespace

Crests::Crests(const Solid& solid, std::span<const Vec3> normals) {
  if (solid.tapers.empty()) return;
  std::map<Vec3, std::vector<int>> with_normal;
  for (const int f : solid.bvh.facets()) with_normal[normals[f]].push_back(f);
  std::vector<std::vector<int>> flats;
  for (auto& [normal, facets] : with_normal) {
    if (facets.size() >= kLeastFacets) flats.push_back(std::move(facets));
  }
  std::ranges::stable_sort(flats, std::greater(), [](auto& flat) { return flat.size(); });
  flats.resize(std::min(flats.size(), kMostNormals));

  row_of_.assign(normals.size(), -1);
  for (const std::vector<int>& flat : flats) {
    for (const int f : flat) row_of_[f] = static_cast<int>(reaches_.size());
    const auto add = [&](Box& box, int f) {
      for (const Vec3& p : solid.triangle(f)) box.add(Vec3{0, 0, dot(p, normals[flat[0]])});
    };
    std::vector<double>& reach = reaches_.emplace_back();
    for (const Box& box : solid.bvh.fit(add)) reach.push_back(box.high.z);
  }
}

}  // namespace wayup
