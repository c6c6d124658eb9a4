#include "width/hubs.h"

#include <unordered_map>

namespace wayup {
namespace {

constexpr int kNear = 2;  // This many links on each side of a guess are tried with it.

double bearing(const Frame& frame, const Vec3& way) {
  return std::atan2(dot(way, frame.y), dot(way, frame.x));
}

}  // namespace

Hubs::Hubs(const Hull& hull) : hull_(hull) {
  for (int v = 0; v < hull.vertices.size(); ++v) {
    const auto links = hull.around(v);
    if (links.size() <= kFewLinks) continue;
    const auto facet = [&](const Hull::Link& link, bool on_left) {
      const Hull::Edge& edge = hull.edges[link.edge];
      return (edge.from == v) == on_left ? edge.left : edge.right;
    };
    std::unordered_map<int, Hull::Link> after;
    for (const Hull::Link& link : links) after[facet(link, false)] = link;
    Hub& hub = hubs_[v];
    for (Hull::Link link = links[0]; hub.links.size() < links.size();
         link = after[facet(link, true)])
      hub.links.push_back(link);

    Vec3 inward{0, 0, 0};
    for (const Hull::Link& link : links)
      inward = inward + hull.vertices.approximate({v, link.vertex});
    hub.frame = Frame::around(norm(inward) > 0 ? unit(inward) : Vec3{0, 0, 1});
    for (int i = 0; i < std::ssize(links); ++i)
      hub.bearings.push_back(
          {bearing(hub.frame, hull.vertices.approximate({v, hub.links[i].vertex})), i});
    std::sort(hub.bearings.begin(), hub.bearings.end());
  }
}

int Hubs::Hub::nearest(const Vec3& way) const {
  const auto found = std::ranges::lower_bound(bearings, std::pair(bearing(frame, way), 0));
  return (found == bearings.end() ? bearings.begin() : found)->second;
}

std::span<const Hull::Link> Hubs::bisect(int vertex, Chord axis, Links& room) const {
  const Hub& hub = hubs_.at(vertex);
  const int count = static_cast<int>(hub.links.size());
  const auto link = [&](int i) { return hub.links[(i + count) % count]; };
  // This gives which way the facet after link i faces along the axis. Each sign holds on one run of
  // them.
  const auto facing = [&](int i) {
    return hull_.vertices.triple_sign(axis, {vertex, link(i).vertex}, {vertex, link(i + 1).vertex});
  };

  // Two that differ lie towards the axis and away from it, unless it runs inside the cone.
  const Vec3 way = hull_.vertices.approximate(axis);
  const int towards = hub.nearest(way), away = hub.nearest(-way);
  for (int step = -kNear; step <= kNear; ++step) {
    int inside = (towards + step + count) % count, outside = (away + step + count) % count;
    if (facing(inside) == facing(outside)) continue;
    if (facing(inside) == 0) std::swap(inside, outside);
    const int sign = facing(inside);
    outside += outside < inside ? count : 0;
    room.clear();
    for (auto [in, out] : {std::pair(inside, outside), std::pair(inside, outside - count)}) {
      while (std::abs(in - out) > 1) {
        const int middle = (in + out) / 2;
        (facing(middle) == sign ? in : out) = middle;
      }
      for (const int beside : {-1, 0, 1}) room.push_back(link(std::max(in, out) + beside));
    }
    return {room.data(), room.size()};
  }
  return hull_.around(vertex);
}

}  // namespace wayup
