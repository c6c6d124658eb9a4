#include "mesh/shells.h"

#include <cstdint>
#include <memory>

#include "core/parallel.h"
#include "mesh/solid.h"

namespace wayup {
namespace {

// A shell's area vectors cancel, and a sheet's volume vanishes, to this fraction of their scale.
constexpr double kNoise = 1e-9;
// Open patches are flipped only if their volume is negative by this fraction of area^1.5.
constexpr double kClearlyInverted = 1e-4;
// Half the solid angle is 2 pi inside a shell, pi on it and 0 outside.
constexpr double kInside = 1.2 * kPi;
// A shell of more facets than this is indexed, once it has been asked about this many points.
constexpr std::size_t kFewFacets = 64;
constexpr int kFewQuestions = 8;

struct Shell {
  std::span<const int> facets;
  Box box;
  double volume = 0, area = 0;  // The volume is taken about the middle of the box.
  bool closed = false, turned = false;
  bool is_container = false;
  int questions = 0;
  std::unique_ptr<Solid> index;
};

Shell measure(std::span<const Vec3> vertices, std::span<const Facet> facets,
              std::span<const int> members) {
  Shell shell;
  shell.facets = members;
  for (const int f : members) shell.box.add(bounds(corners(vertices, facets[f])));
  Vec3 gap{0, 0, 0};
  // This is a sum over directed edges, which cancels on a watertight surface.
  std::uint64_t rim = 0;
  for (const int f : members) {
    const Triangle t = corners(vertices, facets[f]);
    const Vec3 normal = area_vector(t);
    shell.volume += dot(normal, t[0] - shell.box.centre()) / 6;
    shell.area += norm(normal) / 2;
    gap = gap + normal * 0.5;
    for (int k = 0; k < 3; ++k) {
      const std::uint64_t a = facets[f][k], b = facets[f][(k + 1) % 3];
      rim += a * b * (a - b);
    }
  }
  shell.closed = rim == 0 && norm(gap) <= kNoise * shell.area;
  return shell;
}

/// Says whether the winding number of `shell` about `point` is far from 0 (Van Oosterom and
/// Strackee).
bool winds_around(std::span<const Vec3> vertices, std::span<const Facet> facets, const Shell& shell,
                  const Vec3& point) {
  double half_angle = 0;
  for (const int f : shell.facets) {
    const Triangle t = corners(vertices, facets[f]);
    const Vec3 a = t[0] - point, b = t[1] - point, c = t[2] - point;
    const double la = norm(a), lb = norm(b), lc = norm(c);
    half_angle += std::atan2(dot(a, cross(b, c)),
                             la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
  }
  return std::abs(half_angle) > kInside;
}

/// Says whether most of three rays from `point` first meet the shell from within, and not at once.
bool is_left_from(const Solid& shell, double volume, const Vec3& point) {
  int votes = 0;
  for (const Vec3& way : {Vec3{3, 5, 11}, Vec3{-13, 2, -7}, Vec3{5, -17, -3}}) {
    const auto hit = shell.shoot(point - shell.origin, unit(way), 0);
    votes +=
        hit && hit->distance > shell.rounding && dot(shell.normals[hit->facet], way) * volume > 0;
  }
  return votes >= 2;
}

bool surrounds(std::span<const Vec3> vertices, std::span<const Facet> facets, Shell& shell,
               const Vec3& point) {
  if (shell.facets.size() <= kFewFacets || ++shell.questions <= kFewQuestions)
    return winds_around(vertices, facets, shell, point);
  if (!shell.index) {
    std::vector<Vec3> points;
    std::vector<Facet> own;
    for (const int f : shell.facets) {
      const int first = static_cast<int>(points.size());
      for (const int v : facets[f]) points.push_back(vertices[v]);
      own.push_back({first, first + 1, first + 2});
    }
    shell.index = std::make_unique<Solid>(points, own);
  }
  return is_left_from(*shell.index, shell.volume, point);
}

bool encloses(const Box& outer, const Box& inner) {
  return lower(outer.low, inner.low) == outer.low && upper(outer.high, inner.high) == outer.high;
}

/// This says where a shell lies among those that are settled.
struct Place {
  bool is_in_body = false;
  bool is_in_flipped_body = false;  // The smallest shell around it is a body that was inside out.
};

/// Finds the settled shells that hold another.
class Containers {
 public:
  Containers(std::span<const Vec3> vertices, std::span<const Facet> facets,
             std::vector<Shell>& shells)
      : vertices_(vertices), facets_(facets), shells_(shells) {
    std::vector<Box> box_of;
    for (const Shell& shell : shells) box_of.push_back(shell.box);
    bvh_ = Bvh(box_of);
    boxes_ = bvh_.fit([&](Box& box, int s) { box.add(box_of[s]); });
  }

  Place of(const Shell& shell) {
    std::vector<int> found;
    bvh_.search(
        boxes_, [&](const Box& box) { return encloses(box, shell.box); },
        [&](int s) {
          if (shells_[s].is_container && encloses(shells_[s].box, shell.box)) found.push_back(s);
          return false;
        });
    std::sort(found.rbegin(), found.rend());
    const Vec3 point = centroid(corners(vertices_, facets_[shell.facets[0]]));
    // Add up the winding from the smallest shell outward. Each void cancels one body, but another
    // may overlap it.
    int winding = 0;
    bool is_smallest = true;
    for (const int s : found) {
      if (!surrounds(vertices_, facets_, shells_[s], point)) continue;
      winding += shells_[s].volume > 0 ? 1 : -1;
      if (is_smallest && winding > 0) return {true, shells_[s].turned};
      is_smallest = false;
    }
    return {winding > 0};
  }

 private:
  std::span<const Vec3> vertices_;
  std::span<const Facet> facets_;
  std::vector<Shell>& shells_;
  Bvh bvh_;
  std::vector<Box> boxes_;
};

}  // namespace

void flip_shells_outward(std::span<const Vec3> vertices, std::span<Facet> facets,
                         const Patches& patches, RepairReport& report) {
  std::vector<Shell> shells(patches.size());
  parallel_for(shells.size(), 64,
               [&](int p) { shells[p] = measure(vertices, facets, patches[p]); });
  std::stable_sort(shells.begin(), shells.end(), [](const Shell& a, const Shell& b) {
    return std::abs(a.volume) > std::abs(b.volume);
  });
  const auto turn = [&](Shell& shell) {
    for (const int f : shell.facets) std::swap(facets[f][1], facets[f][2]);
    shell.volume = -shell.volume, shell.turned = true;
    ++report.inverted_shells;
  };

  Box open_box;
  double open_volume = 0, open_area = 0;
  for (const Shell& shell : shells) {
    if (!shell.closed) open_box.add(shell.box), open_area += shell.area;
  }
  for (const Shell& shell : shells) {
    if (shell.closed) continue;
    for (const int f : shell.facets) {
      const Triangle t = corners(vertices, facets[f]);
      open_volume += dot(area_vector(t), t[0] - open_box.centre()) / 6;
    }
  }
  const bool open_inverted = open_volume < -kClearlyInverted * std::pow(open_area, 1.5);

  // Larger shells come first, so a shell's container is settled before it is.
  Containers containers(vertices, facets, shells);
  for (Shell& shell : shells) {
    checkpoint();
    if (!shell.closed && open_inverted) turn(shell);
    if (std::abs(shell.volume) <= kNoise * std::pow(shell.area, 1.5)) continue;
    if (shell.closed) {
      const auto [in_body, in_flipped_body] = containers.of(shell);
      const bool is_void = in_body && (shell.volume < 0 || in_flipped_body);
      if (is_void != (shell.volume < 0)) turn(shell);
      if (is_void) {
        report.void_facets.insert(report.void_facets.end(), shell.facets.begin(),
                                  shell.facets.end());
      }
      report.bodies_nest |= in_body && !is_void;
    }
    shell.is_container = true;
  }
  if (shells.size() > 1) report.facet_shells.resize(facets.size());
  for (int p = 0; p < patches.size() && shells.size() > 1; ++p) {
    for (const int f : patches[p]) report.facet_shells[f] = p;
  }
}

}  // namespace wayup
