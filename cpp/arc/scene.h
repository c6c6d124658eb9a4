// A scene holds the regions that an arc of one length tries to touch.
#pragma once

#include <span>
#include <vector>

#include "arc/space.h"
#include "sphere/outline.h"

namespace wayup {

struct ArcScene {
  /// In the plane, coordinates should be of order 1, since tolerances are absolute.
  ArcScene(Space space, std::vector<Outline> regions, double length);

  int region_count() const { return static_cast<int>(regions.size()); }
  std::span<const Arc> edges_of(int region) const {
    return {edges.data() + first_edge[region], edges.data() + first_edge[region + 1]};
  }
  Arc arc(const TangentFrame& from) const { return {space, from, length}; }
  bool touches(const Arc& arc, int region, double tolerance = kTouch) const;
  /// Returns the regions within kTouch of the arc, ascending.
  std::vector<int> touched(const TangentFrame& from) const;

  Space space;
  std::vector<Outline> regions;
  double length;
  std::vector<Arc> edges;      ///< These are grouped by region.
  std::vector<int> region_of;  ///< This has the region of each edge.
  /// This has the first edge of each region, and last the number of edges.
  std::vector<int> first_edge;
};

}  // namespace wayup
