// This is the only file that includes CGAL's arrangements.
#include "sphere/arrangement.h"

// clang-format off: the number type must come before the kernel.
#include <CGAL/gmpxx.h>
#include <CGAL/Lazy_exact_nt.h>
#include <CGAL/Simple_cartesian.h>
// clang-format on
#include <CGAL/Arr_batched_point_location.h>
#include <CGAL/Arr_curve_data_traits_2.h>
#include <CGAL/Arr_geodesic_arc_on_sphere_traits_2.h>
#include <CGAL/Arr_observer.h>
#include <CGAL/Arr_spherical_topology_traits_2.h>
#include <CGAL/Arrangement_on_surface_2.h>
#include <CGAL/version.h>

#include <map>
#include <random>
#include <unordered_map>

#include "core/parallel.h"

namespace wayup {
namespace {

struct JoinLists {
  std::vector<int> operator()(std::vector<int> a, const std::vector<int>& b) const {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  }
};

using Number = CGAL::Lazy_exact_nt<Rational>;
using ArcTraits = CGAL::Arr_geodesic_arc_on_sphere_traits_2<CGAL::Simple_cartesian<Number>>;
using Traits = CGAL::Arr_curve_data_traits_2<ArcTraits, std::vector<int>, JoinLists>;
using Surface =
    CGAL::Arrangement_on_surface_2<Traits, CGAL::Arr_spherical_topology_traits_2<Traits>>;

template <class T, class Variant>
const T* alternative(const Variant& variant) {
#if CGAL_VERSION_MAJOR >= 6
  return std::get_if<T>(&variant);
#else
  return boost::get<T>(&variant);
#endif
}

/// This is an exact rotation, times a whole number. It moves the input off CGAL's seam and poles,
/// where axis-aligned parts land and where versions before 6.0 have bugs.
struct Turn {
  ExactDirection x, y, z;

  explicit Turn(std::mt19937& random) {
    const auto draw = [&] { return Integer(static_cast<int>(random() >> 12) + 1); };
    const Integer a = draw(), b = draw(), c = draw(), d = draw();  // These four make a quaternion.
    x = {a * a + b * b - c * c - d * d, 2 * (b * c - a * d), 2 * (b * d + a * c)};
    y = {2 * (b * c + a * d), a * a - b * b + c * c - d * d, 2 * (c * d - a * b)};
    z = {2 * (b * d - a * c), 2 * (c * d + a * b), a * a - b * b - c * c + d * d};
  }
  ExactDirection operator()(const ExactDirection& p) const {
    return {dot(x, p), dot(y, p), dot(z, p)};
  }
  ExactDirection undo(const ExactDirection& p) const {
    return lowest_terms(x * p.x + y * p.y + z * p.z);
  }
};

/// Returns a rotation after which no end or query is in the seam's plane, and no arc points at a
/// pole.
Turn general_rotation(std::span<const GreatArc> arcs, std::span<const ExactDirection> queries) {
  for (std::mt19937 random(1);;) {
    const Turn turn(random);
    const auto off_seam = [&](const ExactDirection& p) { return dot(turn.y, p) != 0; };
    const auto is_general = [&](const GreatArc& arc) {
      return off_seam(arc.source) && off_seam(arc.target) && dot(turn.z, arc.normal()) != 0;
    };
    if (std::all_of(arcs.begin(), arcs.end(), is_general) &&
        std::all_of(queries.begin(), queries.end(), off_seam)) {
      return turn;
    }
  }
}

ArcTraits::Point_2 to_point(const Traits& traits, const ExactDirection& d) {
  const auto scaled = [bits = bit_length(d)](const Integer& n) {
    return Number(Rational(Rational(n) >> bits));
  };
  return traits.construct_point_2_object()(scaled(d.x), scaled(d.y), scaled(d.z));
}

ExactDirection from_point(const ArcTraits::Point_2& p) {
  return to_direction({p.dx().exact(), p.dy().exact(), p.dz().exact()});
}

struct Interruptible : CGAL::Arr_observer<Surface> {
  explicit Interruptible(Surface& surface) : CGAL::Arr_observer<Surface>(surface) {}
  void after_create_vertex(Surface::Vertex_handle) override { checkpoint(); }
};

/// Numbers the cells of a surface, leaving out the vertices that only split an arc at the seam.
class Export {
 public:
  Export(const Surface& surface, const Turn& turn, std::span<const GreatArc> arcs) {
    for (auto f = surface.faces_begin(); f != surface.faces_end(); ++f)
      index_[&*f] = result.face_count++;
    for (auto v = surface.vertices_begin(); v != surface.vertices_end(); ++v) {
      checkpoint();
      const ExactDirection point = from_point(v->point());
      if (point.y == 0 && v->degree() == 2) continue;
      index_[&*v] = static_cast<int>(result.vertices.size());
      result.vertices.push_back(turn.undo(point));
    }
    for (auto h = surface.halfedges_begin(); h != surface.halfedges_end(); ++h) {
      if (index_.contains(&*h) || !index_.contains(&*h->source())) continue;
      checkpoint();
      Surface::Halfedge_const_handle last = h;
      for (;; last = last->next()) {
        index_[&*last] = index_[&*last->twin()] = static_cast<int>(result.edges.size());
        if (index_.contains(&*last->target())) break;
      }
      Arrangement::Edge edge{index_[&*h->source()],
                             index_[&*last->target()],
                             index_[&*h->face()],
                             index_[&*h->twin()->face()],
                             {}};
      const ExactDirection normal =
          cross(result.vertices[edge.source], result.vertices[edge.target]);
      std::vector<int> along = h->curve().data();
      std::sort(along.begin(), along.end());
      along.erase(std::unique(along.begin(), along.end()), along.end());
      for (const int arc : along) edge.uses.push_back({arc, dot(normal, arcs[arc].normal()) > 0});
      result.edges.push_back(std::move(edge));
    }
  }

  template <class Variant>
  Arrangement::Location location(const Variant& cell) const {
    if (auto* v = alternative<Surface::Vertex_const_handle>(cell)) return {0, index_.at(&**v)};
    if (auto* h = alternative<Surface::Halfedge_const_handle>(cell)) return {1, index_.at(&**h)};
    return {2, index_.at(&**alternative<Surface::Face_const_handle>(cell))};
  }

  Arrangement result;

 private:
  std::unordered_map<const void*, int> index_;
};

}  // namespace

Arrangement arrange(std::span<const GreatArc> arcs, std::span<const ExactDirection> queries) {
  const Turn turn = general_rotation(arcs, queries);
  const Traits traits;
  // Equal ends share one point, so that comparing them needs no exact arithmetic.
  std::map<ExactDirection, ArcTraits::Point_2> points;
  const auto point_at = [&](const ExactDirection& d) {
    const auto known = points.find(d);
    return known != points.end() ? known->second : points[d] = to_point(traits, turn(d));
  };
  std::vector<Traits::Curve_2> curves;
  for (int i = 0; i < std::ssize(arcs); ++i) {
    checkpoint();
    curves.emplace_back(
        traits.construct_curve_2_object()(point_at(arcs[i].source), point_at(arcs[i].target)),
        std::vector{i});
  }
  Surface surface(&traits);
  const Interruptible observer(surface);
  CGAL::insert(surface, curves.begin(), curves.end());
  Export numbered(surface, turn, arcs);
  if (queries.empty()) return std::move(numbered.result);

  // The sweep answers each distinct query once, in its own order.
  std::map<ExactDirection, Arrangement::Location> answers;
  std::vector<ArcTraits::Point_2> distinct;
  for (const ExactDirection& query : queries) {
    if (answers.insert({lowest_terms(query), {}}).second) distinct.push_back(point_at(query));
  }
  std::vector<std::pair<ArcTraits::Point_2, CGAL::Arr_point_location_result<Surface>::Type>> found;
  CGAL::locate(surface, distinct.begin(), distinct.end(), std::back_inserter(found));
  for (const auto& [point, cell] : found)
    answers[turn.undo(from_point(point))] = numbered.location(cell);
  for (const ExactDirection& query : queries)
    numbered.result.locations.push_back(answers[lowest_terms(query)]);
  return std::move(numbered.result);
}

}  // namespace wayup
