#include "core/cgal_hull.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Gmpq.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/convex_hull_3.h>

#include <map>

#include "core/invariant.h"

namespace wayup {
namespace {

using Corners = std::array<int, 3>;

template <class Point>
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

/// None, if doubles will not do.
std::vector<Corners> by_doubles(const PointSet& points) {
  // CGAL builds planes in doubles, which would overflow or vanish beyond this range.
  constexpr double kRange = 1e50;
  const auto is_moderate = [](const Vec3& p) {
    return max_norm(p) < kRange && (is_zero(p) || max_norm(p) > 1 / kRange);
  };
  if (points.doubles().empty() || !std::ranges::all_of(points.doubles(), is_moderate)) return {};
  std::vector<CGAL::Epick::Point_3> copies;
  for (const Vec3& p : points.doubles()) copies.emplace_back(p.x, p.y, p.z);
  return triangles_of(copies);
}

std::vector<Corners> by_rationals(const PointSet& points) {
  std::vector<CGAL::Simple_cartesian<CGAL::Gmpq>::Point_3> copies;
  for (int i = 0; i < points.size(); ++i) {
    const ExactPoint p = points.exact(i);
    copies.emplace_back(CGAL::Gmpq(p.x.get_mpq_t()), CGAL::Gmpq(p.y.get_mpq_t()),
                        CGAL::Gmpq(p.z.get_mpq_t()));
  }
  return triangles_of(copies);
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

std::vector<HullTriangle> cgal_hull(const PointSet& points) {
  const std::vector<Corners> triangles = by_doubles(points);
  auto mesh = joined(triangles.empty() ? by_rationals(points) : triangles);
  ensure(is_convex(points, mesh), "CGAL's hull is convex");
  return mesh;
}

}  // namespace wayup
