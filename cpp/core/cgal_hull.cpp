#include "core/cgal_hull.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/convex_hull_3.h>

#include <map>

#include "core/invariant.h"

namespace wayup {
namespace {

using Corners = std::array<int, 3>;
using Point = CGAL::Epick::Point_3;

std::vector<Corners> triangles_of(const std::vector<Point>& points) {
  // The overload for an indexed set of triangles rounds its planes, in CGAL 5.5.
  CGAL::Surface_mesh<Point> hull;
  CGAL::convex_hull_3(points.begin(), points.end(), hull);

  // CGAL gives copies of the points, so their places in the input are looked up.
  std::map<Point, int> place;
  for (const auto vertex : hull.vertices()) place[hull.point(vertex)] = 0;
  for (int i = static_cast<int>(points.size()); i-- > 0;) {
    if (const auto found = place.find(points[i]); found != place.end()) found->second = i;
  }
  std::vector<Corners> triangles;
  for (const auto face : hull.faces()) {
    const auto edge = hull.halfedge(face);
    const auto at = [&](auto vertex) { return place[hull.point(vertex)]; };
    triangles.push_back(
        {at(hull.source(edge)), at(hull.target(edge)), at(hull.target(hull.next(edge)))});
  }
  return triangles;
}

std::vector<HullTriangle> joined(const std::vector<Corners>& triangles) {
  std::map<std::pair<int, int>, int> left_of;
  for (int t = 0; t < std::ssize(triangles); ++t) {
    for (int k = 0; k < 3; ++k) left_of[{triangles[t][k], triangles[t][(k + 1) % 3]}] = t;
  }
  std::vector<HullTriangle> mesh;
  for (const auto& [a, b, c] : triangles)
    mesh.push_back({{a, b, c}, {left_of.at({b, a}), left_of.at({c, b}), left_of.at({a, c})}});
  return mesh;
}

bool is_convex(const PointSet& points, const std::vector<HullTriangle>& mesh) {
  for (const auto& [corners, across] : mesh) {
    const auto [a, b, c] = corners;
    if (points.collinear(a, b, c)) return false;
    for (const int other : across) {
      for (const int d : mesh[other].corners) {
        if (d != a && d != b && d != c && points.triple_sign({a, b}, {a, c}, {a, d}) > 0)
          return false;
      }
    }
  }
  return !mesh.empty();
}

}  // namespace

bool suits_cgal(const PointSet& points) {
  // CGAL builds planes in doubles, which would overflow or vanish beyond this range.
  constexpr double kRange = 1e50;
  const auto is_moderate = [](const Vec3& p) {
    return max_norm(p) < kRange && (is_zero(p) || max_norm(p) > 1 / kRange);
  };
  return !points.doubles().empty() && std::ranges::all_of(points.doubles(), is_moderate);
}

std::vector<HullTriangle> cgal_hull(const PointSet& points) {
  ensure(suits_cgal(points), "the points are doubles of moderate size");
  std::vector<Point> copies;
  for (const Vec3& p : points.doubles()) copies.emplace_back(p.x, p.y, p.z);
  auto mesh = joined(triangles_of(copies));
  ensure(is_convex(points, mesh), "CGAL's hull is convex");
  return mesh;
}

}  // namespace wayup
