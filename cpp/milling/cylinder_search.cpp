#include "milling/cylinder_search.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// A ring of ten sides is a cylinder, and one of eight is an octagon.
constexpr double kWidestFacet = 37 * kPi / 180, kSmoothCosine = 0.79;
constexpr double kLeastBend = 1e-3;  // Below this sine, two facets do not give an axis.
// Meshing leans a cylinder's facets by up to this sine, which is 2°.
constexpr double kMostLean = 0.035;
constexpr std::size_t kSeedCorners = 10;  // This is twice a cylinder's degrees of freedom.
constexpr std::size_t kSeedPlanes = 3, kMostSeedFacets = 100;
constexpr int kMostAroundCorner = 12;
constexpr char kConcave = 1, kConvex = 2;
// Any three strips that are symmetric lie on a cylinder, so a true one has more, and turns a way.
constexpr double kLeastStrips = 3.5, kLeastTurn = 20 * kPi / 180;
// Corners lie on the cylinder to this fraction of its radius, as in a file of six digits, but to at
// most this many millimetres.
constexpr double kRelativeTolerance = 2e-4, kMostTolerance = 0.003;

class Search {
 public:
  Search(const Solid& solid, const Connectivity& connectivity, std::vector<char> is_free)
      : solid_(solid),
        across_(connectivity.across),
        is_free_(std::move(is_free)),
        is_tried_(is_free_.size()),
        member_of_(is_free_.size(), -1),
        bends_(3 * is_free_.size()) {
    parallel_for(bends_.size(), 4096, [&](std::size_t h) { bends_[h] = bends_at(h / 3, h % 3); });
  }

  std::optional<CylinderPatch> grow_from(int facet) {
    if (!is_free_[facet] || is_tried_[facet]) return std::nullopt;
    kind_ = kConcave;
    auto patch = seed(facet);
    if (!patch) kind_ = kConvex, patch = seed(facet);
    if (!patch) return std::nullopt;

    // Grow and fit in turn, since a fit holds only near its points.
    while (grow(*patch, patches_)) {
      const auto better = refine(true_corners(patch->facets), patch->cylinder);
      if (!better) break;
      patch->cylinder = *better;
    }
    for (const int f : patch->facets) is_tried_[f] = true;
    const auto [turn, widest] = turn_of(solid_, *patch);
    if (turn < kLeastTurn || turn < kLeastStrips * widest || !fits(*patch)) return std::nullopt;
    for (const int f : patch->facets) is_free_[f] = false;
    return patch;
  }

 private:
  /// Returns the kinds of smooth bend in which the facet's plane ends at this corner. At a bend of
  /// its own kind, a corner is on the cylinder. Any other may be on a chord, where a strip has been
  /// cut.
  char bends_at(int facet, int corner) const {
    char kinds = 0;
    const int vertex = solid_.facets[facet][corner];
    for (const int turn : {0, 2}) {
      for (int f = facet, step = 0; step < kMostAroundCorner; ++step) {
        const int k = static_cast<int>(std::ranges::find(solid_.facets[f], vertex) -
                                       solid_.facets[f].begin());
        if (k == 3 || (f = across_[3 * f + (k + turn) % 3]) == Connectivity::kNone) break;
        if (dot(solid_.normals[f], solid_.normals[facet]) <= kSmoothCosine) break;
        if (norm(solid_.normals[f] - solid_.normals[facet]) <= kLeastBend) continue;
        const bool rises =
            dot(centroid(solid_.triangle(f)) - solid_.vertices[vertex], solid_.normals[facet]) > 0;
        kinds |= rises ? kConcave : kConvex;
        break;
      }
    }
    return kinds;
  }

  bool is_on_bend(int facet, int corner) const { return bends_[3 * facet + corner] & kind_; }

  std::vector<Vec3> true_corners(std::span<const int> facets) const {
    std::vector<Vec3> points;
    for (const int f : facets) {
      for (int k = 0; k < 3; ++k) {
        if (is_on_bend(f, k)) points.push_back(solid_.vertices[solid_.facets[f][k]]);
      }
    }
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

  /// Calls take(neighbour) across each smooth edge, for the facets that the patch lacks.
  template <class Take>
  void each_neighbour(int facet, int patch, Take take) const {
    for (int k = 0; k < 3; ++k) {
      const int beyond = across_[3 * facet + k];
      if (beyond == Connectivity::kNone || !is_free_[beyond] || member_of_[beyond] == patch)
        continue;
      if (dot(solid_.normals[facet], solid_.normals[beyond]) > kSmoothCosine) take(beyond);
    }
  }

  /// Returns the nearest facets whose normals turn about one axis, if a cylinder fits them.
  std::optional<CylinderPatch> seed(int first) {
    if (is_on_bend(first, 0) + is_on_bend(first, 1) + is_on_bend(first, 2) < 2) return std::nullopt;
    std::vector<int> facets{first}, planes{first};
    member_of_[first] = ++patches_;
    const Vec3& normal = solid_.normals[first];
    Vec3 turn{0, 0, 0};
    const auto is_enough = [&] {
      return planes.size() >= kSeedPlanes && facets.size() + 2 >= kSeedCorners &&
             true_corners(facets).size() >= kSeedCorners;
    };
    for (std::size_t i = 0; i < std::min(facets.size(), kMostSeedFacets) && !is_enough(); ++i) {
      each_neighbour(facets[i], patches_, [&](int f) {
        const Vec3& own = solid_.normals[f];
        if (norm(turn) > kMostLean && std::abs(dot(own, turn)) > kMostLean * norm(turn)) return;
        if (norm(cross(normal, own)) > norm(turn)) turn = cross(normal, own);
        if (std::ranges::all_of(planes,
                                [&](int g) { return norm(solid_.normals[g] - own) > kLeastBend; }))
          planes.push_back(f);
        facets.push_back(f), member_of_[f] = patches_;
      });
    }
    if (!is_enough()) return std::nullopt;
    const std::vector<Vec3> points = true_corners(facets);
    auto cylinder = fit_about(points, unit(turn));
    if (cylinder) cylinder = refine(points, *cylinder);
    if (!cylinder) return std::nullopt;
    CylinderPatch patch{*cylinder, std::move(facets)};
    return fits(patch) ? std::optional(std::move(patch)) : std::nullopt;
  }

  /// Adds up to as many facets again. Returns whether it added any.
  bool grow(CylinderPatch& patch, int number) {
    const std::size_t before = patch.facets.size();
    for (std::size_t i = 0; i < patch.facets.size() && patch.facets.size() < 2 * before; ++i) {
      each_neighbour(patch.facets[i], number, [&](int f) {
        if (lies_on(patch.cylinder, f)) patch.facets.push_back(f), member_of_[f] = number;
      });
    }
    return patch.facets.size() > before;
  }

  bool fits(const CylinderPatch& patch) const {
    return std::ranges::all_of(patch.facets, [&](int f) { return lies_on(patch.cylinder, f); });
  }

  bool lies_on(const Cylinder& cylinder, int facet) const {
    const double tolerance = std::max(
        2 * solid_.rounding, std::min(kRelativeTolerance * cylinder.radius, kMostTolerance));
    const double longest_chord = 2 * cylinder.radius * std::sin(kWidestFacet / 2);
    const double deepest_chord = cylinder.radius * (1 - std::cos(kWidestFacet / 2));
    const Triangle t = solid_.triangle(facet);
    bool is_on_chord = false;
    for (int k = 0; k < 3; ++k) {
      const double chord = norm(cross(t[(k + 1) % 3] - t[k], cylinder.axis));
      const double sunk = cylinder.radius - norm(cylinder.radial(t[k]));
      const double most_sunk = is_on_bend(facet, k) ? 0 : deepest_chord;
      if (!(sunk >= -tolerance && sunk <= most_sunk + tolerance) || chord > longest_chord)
        return false;
      is_on_chord |= sunk > tolerance;
    }
    const Vec3& normal = solid_.normals[facet];
    return !is_on_chord ||
           (std::abs(dot(normal, cylinder.axis)) < kMostLean &&
            std::abs(dot(normal, unit(cylinder.radial(centroid(t))))) > std::cos(kWidestFacet / 2));
  }

  const Solid& solid_;
  const std::vector<int>& across_;
  std::vector<char> is_free_, is_tried_;
  std::vector<int> member_of_;  // This has the number of the last patch that took each facet.
  int patches_ = 0;
  std::vector<char> bends_;  // This has an entry for each corner of each facet.
  char kind_ = kConcave;     // This is the kind of the patch in hand.
};

}  // namespace

std::vector<Vec3> corners_of(const Solid& solid, std::span<const int> facets) {
  std::vector<int> used;
  for (const int f : facets)
    used.insert(used.end(), solid.facets[f].begin(), solid.facets[f].end());
  std::sort(used.begin(), used.end());
  used.erase(std::unique(used.begin(), used.end()), used.end());
  std::vector<Vec3> points;
  for (const int v : used) points.push_back(solid.vertices[v]);
  return points;
}

std::pair<double, double> turn_of(const Solid& solid, const CylinderPatch& patch) {
  const Frame frame = Frame::around(patch.cylinder.axis);
  const auto angle = [&](const Vec3& point) {
    const Vec3 p = frame.local(point - patch.cylinder.point);
    return std::atan2(p.y, p.x);
  };
  // Each facet's span is listed for three turns, so that none is lost at the seam.
  std::vector<std::pair<double, double>> spans;
  double widest = 0;
  for (const int f : patch.facets) {
    const Triangle t = solid.triangle(f);
    const double first = angle(t[0]);
    const auto [low, high] = std::minmax({0.0, std::remainder(angle(t[1]) - first, 2 * kPi),
                                          std::remainder(angle(t[2]) - first, 2 * kPi)});
    widest = std::max(widest, high - low);
    for (const double shift : {-2 * kPi, 0.0, 2 * kPi})
      spans.push_back({first + low + shift, first + high + shift});
  }
  std::sort(spans.begin(), spans.end());
  double turn = 0, reached = -kPi;
  for (const auto& [low, high] : spans) {
    turn += std::max(0.0, std::min(high, kPi) - std::max(low, reached));
    reached = std::max(reached, high);
  }
  return {turn, widest};
}

std::vector<CylinderPatch> find_cylinders(const Solid& solid, const Connectivity& connectivity,
                                          std::vector<char> is_free) {
  Search search(solid, connectivity, std::move(is_free));
  std::vector<CylinderPatch> found;
  for (int f = 0; f < solid.facet_count(); ++f) {
    checkpoint_at(f);
    if (auto patch = search.grow_from(f)) found.push_back(std::move(*patch));
  }
  return found;
}

}  // namespace wayup
