// Times the kernels with no Python around them, and the peers that exist only in C++.
//
// Usage: native TASK FILE [FILE], on raw doubles and 32-bit integers. Prints seconds and a result.
#include <CGAL/Exact_integer.h>
#include <CGAL/Homogeneous.h>
#include <CGAL/Width_3.h>
#include <CGAL/Width_default_traits_3.h>

#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>

#include "arc/clearance.h"
#include "spanning/spanner.h"
#include "sphere/region.h"
#include "support/supports.h"
#include "width/width.h"

namespace {

using namespace wayup;

template <class T>
std::vector<T> read(const char* path) {
  std::vector<T> items(std::filesystem::file_size(path) / sizeof(T));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
  return items;
}

/// The coordinates must be whole numbers.
double cgal_width(const std::vector<Vec3>& points) {
  using Kernel = CGAL::Homogeneous<CGAL::Exact_integer>;
  std::vector<Kernel::Point_3> whole;
  for (const Vec3& p : points)
    whole.emplace_back(std::lround(p.x), std::lround(p.y), std::lround(p.z));
  CGAL::Width_3<CGAL::Width_default_traits_3<Kernel>> width(whole.begin(), whole.end());
  CGAL::Exact_integer above, below;
  width.get_squared_width(above, below);
  return CGAL::to_double(above) / CGAL::to_double(below);
}

double span(const std::vector<Vec3>& points) {
  Spanner spanner;
  std::vector<Segment> segments;
  spanner.add(points, segments);
  spanner.finish(segments);
  return static_cast<double>(segments.size());
}

/// The earlier method of Wang, Woo, Chen and Chou: keep the hull, and take pairs of vertices that
/// are not adjacent off it. New edges join a removed vertex's neighbours, so only they are hulled.
double span_keeping_the_hull(const std::vector<Vec3>& input) {
  const Hull hull = convex_hull(PointSet(input));
  std::map<int, std::set<int>> adjacent;
  for (const auto& edge : hull.edges)
    adjacent[edge.from].insert(edge.to), adjacent[edge.to].insert(edge.from);
  const auto remove = [&](int v) {
    const std::vector<int> ring(adjacent[v].begin(), adjacent[v].end());
    adjacent.erase(v);
    for (const int w : ring) adjacent[w].erase(v);
    const Hull cap = convex_hull(hull.vertices.subset(ring));
    const auto faces_v = [&](int facet) {
      const auto corner = [&](int k) { return ring[cap.source[cap.ring(facet)[k]]]; };
      return hull.vertices.triple_sign({corner(0), corner(1)}, {corner(0), corner(2)},
                                       {corner(0), v}) > 0;
    };
    for (const auto& edge : cap.edges) {
      const int a = ring[cap.source[edge.from]], b = ring[cap.source[edge.to]];
      if (faces_v(edge.left) && faces_v(edge.right)) adjacent[a].insert(b), adjacent[b].insert(a);
    }
  };
  int segments = 0;
  for (; adjacent.size() >= 5; ++segments) {
    for (const auto& [v, around] : adjacent) {
      const auto apart = std::find_if(adjacent.begin(), adjacent.end(), [&](auto& other) {
        return other.first != v && !around.contains(other.first);
      });
      if (apart == adjacent.end()) continue;
      const int first = v, second = apart->first;
      remove(first), remove(second);
      break;
    }
  }
  return segments + std::ssize(adjacent) - 1;
}

/// Each polygon has as many of the points as `sizes` says.
double arc(const std::vector<Vec3>& points, const std::vector<int>& sizes) {
  std::vector<Outline> outlines;
  auto next = points.begin();
  for (const int size : sizes) {
    std::vector<ExactDirection> ring;
    while (std::ssize(ring) < size) ring.push_back(to_direction(to_exact(*next++)));
    outlines.push_back(Region::from_ring(ring).outline());
  }
  const ArcScene scene(kSphere, outlines, 2.1);
  return static_cast<double>(
      add_clearance(scene, maximal_arc(scene, kInfinity).found[0]).regions.size());
}

double contact(const std::vector<Vec3>& points, const std::vector<int>& corners) {
  const Solid solid(points, {reinterpret_cast<const Facet*>(corners.data()), corners.size() / 3});
  const double tolerance = std::sin(0.01 * kPi / 180);
  const Supports s = exact_supports(PosedSolid(solid, {0, 0, 1}, {tolerance, tolerance, {}, true}));
  return s.overhang_area + s.front_area + s.wall_area;
}

}  // namespace

int main(int count, char** words) {
  if (count < 3) return std::fputs("usage: native TASK FILE [FILE]\n", stderr), 2;
  const std::string task = words[1];
  const auto points = read<Vec3>(words[2]);
  const auto numbers = count > 3 ? read<int>(words[3]) : std::vector<int>{};
  const std::map<std::string, std::function<double()>> tasks{
      {"width", [&] { return width_by_walk(convex_hull(PointSet(points))).squared.get_d(); }},
      {"cgal-width", [&] { return cgal_width(points); }},
      {"span", [&] { return span(points); }},
      {"span-hull", [&] { return span_keeping_the_hull(points); }},
      {"arc", [&] { return arc(points, numbers); }},
      {"contact", [&] { return contact(points, numbers); }},
  };
  double best = kInfinity, spent = 0, result = 0;
  for (int run = 0; run < 5 && spent < 1; ++run) {
    const auto start = std::chrono::steady_clock::now();
    result = tasks.at(task)();
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    best = std::min(best, seconds), spent += seconds;
  }
  std::printf("%.9f %.17g\n", best, result);
}
