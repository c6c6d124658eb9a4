#include "arc/scene.h"

namespace wayup {

Scene::Scene(Space space, std::vector<Outline> outlines, double length)
    : space(space), regions(std::move(outlines)), length(length), first_edge{0} {
  for (int r = 0; r < region_count(); ++r) {
    for (const auto& [source, target, line, bounds] : regions[r].edges) {
      const Vec3 left = space.curved ? line : Vec3{line.x, line.y, 0};
      const Vec3 ahead = cross(left, space.curved ? source : Vec3{0, 0, 1});
      const double chord = norm(target - source);
      edges.emplace_back(space, Heading{source, ahead, left},
                         space.curved ? 2 * std::asin(chord / 2) : chord);
      edges.back().end = target;  // Neighbours share their vertex to the last bit.
      region_of.push_back(r);
    }
    first_edge.push_back(static_cast<int>(edges.size()));
  }
}

bool Scene::touches(const Stroke& stroke, int region, double tolerance) const {
  for (const Stroke& edge : edges_of(region)) {
    if (Encounter(stroke, edge, tolerance).is_within(tolerance)) return true;
  }
  return regions[region].surrounds(stroke.from.point);
}

std::vector<int> Scene::touched(const Heading& from) const {
  const Stroke candidate = stroke(from);
  std::vector<int> found;
  for (int r = 0; r < region_count(); ++r) {
    if (touches(candidate, r)) found.push_back(r);
  }
  return found;
}

}  // namespace wayup
