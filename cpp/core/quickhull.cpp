#include "core/quickhull.h"

#include "core/invariant.h"
#include "core/parallel.h"

namespace wayup {
namespace {

/// Returns the best-scoring index if it passes the exact test, else the first that does, else -1.
template <class Score, class Test>
int pick(std::span<const int> indices, Score score, Test passes) {
  int best = indices[0];
  double highest = -kInfinity;
  for (const int i : indices) {
    if (const double s = score(i); s > highest) highest = s, best = i;
  }
  if (passes(best)) return best;
  for (std::size_t k = 0; k < indices.size(); ++k) {
    checkpoint_at(k);
    if (passes(indices[k])) return indices[k];
  }
  return -1;
}

class Quickhull {
 public:
  Quickhull(const PointSet& points, std::span<const int> indices, std::vector<int> basis)
      : points_(points) {
    Box bounds;
    for (const int i : indices) bounds.add(points.approximate(i));
    extent_ = bounds.size();
    if (points.triple_sign({basis[0], basis[1]}, {basis[0], basis[2]}, {basis[0], basis[3]}) > 0) {
      std::swap(basis[0], basis[1]);
    }
    const int a = basis[0], b = basis[1], c = basis[2], d = basis[3];
    cone_ = {add({{a, b, c}, {1, 2, 3}}), add({{b, a, d}, {0, 3, 2}}), add({{c, b, d}, {0, 1, 3}}),
             add({{a, c, d}, {0, 2, 1}})};
    distribute(indices);
  }

  std::vector<HullTriangle> run() {
    // The queue is first in, first out, so the hull grows evenly and interior points are discarded
    // early.
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      if (next % 256 == 0) checkpoint();
      if (!faces_[queue_[next]].outside.empty()) absorb(queue_[next]);
    }
    std::vector<int> renumbered(faces_.size());
    std::vector<HullTriangle> triangles;
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      renumbered[f] = static_cast<int>(triangles.size());
      if (!faces_[f].removed) triangles.push_back(faces_[f]);
    }
    for (HullTriangle& triangle : triangles) {
      for (int& f : triangle.across) f = renumbered[f];
    }
    return triangles;
  }

 private:
  struct Face : HullTriangle {
    Vec3 origin, normal;
    double error, farthest_height;
    int farthest;
    bool removed;
    std::vector<int> outside;
  };
  struct HorizonEdge {
    int from, to, kept;
  };

  int add(const HullTriangle& triangle) {
    if (free_.empty()) {
      free_.push_back(static_cast<int>(faces_.size()));
      faces_.emplace_back();
    }
    const int f = free_.back();
    free_.pop_back();
    Face& face = faces_[f];
    static_cast<HullTriangle&>(face) = triangle;
    face.origin = points_.approximate(triangle.corners[0]);
    const Vec3 u = points_.approximate(triangle.corners[1]) - face.origin;
    const Vec3 v = points_.approximate(triangle.corners[2]) - face.origin;
    face.normal = cross(u, v);
    face.error = kDeterminantError * dot(cross_permanent(u, v), extent_) + points_.slack();
    face.farthest_height = -kInfinity;
    face.removed = false;
    return f;
  }

  bool is_above(const Face& face, int point, double height) const {
    if (std::abs(height) > face.error) return height > 0;
    const auto [a, b, c] = face.corners;
    return point != a && point != b && point != c &&
           points_.triple_sign({a, b}, {a, c}, {a, point}) > 0;
  }

  /// Hands each point to a new face that it lies above, if there is one.
  void distribute(std::span<const int> indices) {
    for (const int i : indices) {
      const Vec3 p = points_.approximate(i);
      for (const int f : cone_) {
        Face& face = faces_[f];
        const double height = dot(face.normal, p - face.origin);
        if (!is_above(face, i, height)) continue;
        if (face.outside.empty()) queue_.push_back(f);
        face.outside.push_back(i);
        if (height > face.farthest_height) face.farthest_height = height, face.farthest = i;
        break;
      }
    }
  }

  /// Removes the faces that `apex` sees, depth first, which lists the horizon in order.
  void carve(int first, int apex) {
    const Vec3 p = points_.approximate(apex);
    const auto remove = [&](int f, int edge, int edges) {
      Face& face = faces_[f];
      face.removed = true;
      orphans_.insert(orphans_.end(), face.outside.begin(), face.outside.end());
      std::vector<int>().swap(face.outside);
      free_.push_back(f);
      for (int k = edges - 1; k >= 0; --k) stack_.push_back({f, (edge + k) % 3});
    };
    remove(first, 0, 3);
    while (!stack_.empty()) {
      const auto [f, k] = stack_.back();
      stack_.pop_back();
      const int g = faces_[f].across[k], from = faces_[f].corners[k];
      const Face& other = faces_[g];
      if (other.removed) continue;
      if (is_above(other, apex, dot(other.normal, p - other.origin))) {
        remove(g, corner_of(other, from), 2);
      } else {
        horizon_.push_back({from, faces_[f].corners[(k + 1) % 3], g});
      }
    }
  }

  static int corner_of(const Face& face, int point) {
    return face.corners[0] == point ? 0 : face.corners[1] == point ? 1 : 2;
  }

  void absorb(int first) {
    const int apex = faces_[first].farthest;
    orphans_.clear(), horizon_.clear(), cone_.clear();
    carve(first, apex);
    ensure(horizon_.size() >= 3, "a horizon is a closed ring");
    for (const auto [from, to, kept] : horizon_) {
      cone_.push_back(add({{from, to, apex}, {kept, -1, -1}}));
      faces_[kept].across[corner_of(faces_[kept], to)] = cone_.back();
    }
    for (std::size_t k = 0; k < cone_.size(); ++k) {
      const int next = cone_[(k + 1) % cone_.size()];
      faces_[cone_[k]].across[1] = next;
      faces_[next].across[2] = cone_[k];
    }
    distribute(orphans_);
  }

  const PointSet& points_;
  Vec3 extent_;
  std::vector<Face> faces_;
  std::vector<int> free_, queue_, cone_, orphans_;
  std::vector<HorizonEdge> horizon_;
  std::vector<std::pair<int, int>> stack_;
};

}  // namespace

std::vector<int> affine_basis(const PointSet& points, std::span<const int> indices) {
  const int a =
      pick(indices, [&](int i) { return points.approximate(i).x; }, [](int) { return true; });
  const auto offset = [&](int i) { return points.approximate(Chord{a, i}); };
  const int b = pick(
      indices, [&](int i) { return dot(offset(i), offset(i)); },
      [&](int i) { return !points.coincide(a, i); });
  if (b < 0) return {a};
  const Vec3 line = offset(b);
  const int c = pick(
      indices, [&](int i) { return max_norm(cross(line, offset(i))); },
      [&](int i) { return !points.collinear(a, b, i); });
  if (c < 0) return {a, b};
  const Vec3 normal = cross(line, offset(c));
  const int d = pick(
      indices, [&](int i) { return std::abs(dot(normal, offset(i))); },
      [&](int i) { return points.triple_sign({a, b}, {a, c}, {a, i}) != 0; });
  if (d < 0) return {a, b, c};
  return {a, b, c, d};
}

std::vector<HullTriangle> quickhull(const PointSet& points, std::span<const int> indices,
                                    std::vector<int> basis) {
  return Quickhull(points, indices, std::move(basis)).run();
}

}  // namespace wayup
