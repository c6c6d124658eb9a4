#include "arc/scene.h"

#include "core/invariant.h"

namespace wayup {

ArcScene::ArcScene(Space space, std::vector<Outline> outlines, double length)
    : space(space), regions(std::move(outlines)), length(length), first_edge{0} {
  ensure(length >= 0 && (!space.curved || length <= 2 * kPi), "an arc is at most a full turn");
  for (int r = 0; r < region_count(); ++r) {
    for (const auto& [source, target, line, bounds] : regions[r].edges) {
      const Vec3 left = space.curved ? line : Vec3{line.x, line.y, 0};
      const Vec3 ahead = cross(left, space.curved ? source : Vec3{0, 0, 1});
      const double chord = norm(target - source);
      edges.emplace_back(space, TangentFrame{source, ahead, left},
                         space.curved ? 2 * std::asin(chord / 2) : chord);
      edges.back().end = target;  // Neighbours share their vertex to the last bit.
      region_of.push_back(r);
    }
    first_edge.push_back(static_cast<int>(edges.size()));
  }
}

bool ArcScene::touches(const Arc& arc, int region, double tolerance) const {
  for (const Arc& edge : edges_of(region)) {
    if (Encounter(arc, edge, tolerance).is_within(tolerance)) return true;
  }
  return regions[region].surrounds(arc.from.point);
}

std::vector<int> ArcScene::touched(const TangentFrame& from) const {
  const Arc candidate = arc(from);
  std::vector<int> found;
  for (int r = 0; r < region_count(); ++r) {
    if (touches(candidate, r)) found.push_back(r);
  }
  return found;
}

}  // namespace wayup
