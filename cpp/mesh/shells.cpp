#include "mesh/shells.h"

#include <cstdint>

#include "core/parallel.h"

namespace wayup {
namespace {

// A shell's area vectors cancel, and a sheet's volume vanishes, to this share of their scale.
constexpr double kNoise = 1e-9;
// Open patches are turned only if their volume is negative by this share of area^1.5.
constexpr double kClearlyInverted = 1e-4;
// Half the solid angle is 2 pi inside a shell, pi on it and 0 outside.
constexpr double kInside = 1.2 * kPi;
// Only the largest shells are tried as containers, which keeps a cloud of crumbs linear.
constexpr std::size_t kMostContainers = 1000;

struct Shell {
  std::span<const int> facets;
  Box box;
  double volume = 0, area = 0;  // The volume is taken about the middle of the box.
  bool closed = false, turned = false;
};

Shell measure(std::span<const Vec3> vertices, std::span<const Facet> facets,
              std::span<const int> members) {
  Shell shell{members, {}};
  for (const int f : members) shell.box.add(bounds(corners(vertices, facets[f])));
  Vec3 gap{0, 0, 0};
  std::uint64_t rim = 0;  // A sum over directed edges that cancels on a closed surface.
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

/// Whether the winding number of `shell` about `point` is far from 0 (Van Oosterom and Strackee).
bool surrounds(std::span<const Vec3> vertices, std::span<const Facet> facets, const Shell& shell,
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

bool encloses(const Box& outer, const Box& inner) {
  return lower(outer.low, inner.low) == outer.low && upper(outer.high, inner.high) == outer.high;
}

}  // namespace

void turn_shells_outward(std::span<const Vec3> vertices, std::span<Facet> facets,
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
  std::vector<const Shell*> containers;
  for (Shell& shell : shells) {
    checkpoint();
    if (!shell.closed && open_inverted) turn(shell);
    if (std::abs(shell.volume) <= kNoise * std::pow(shell.area, 1.5)) continue;
    if (shell.closed) {
      const Vec3 point = centroid(corners(vertices, facets[shell.facets[0]]));
      const auto found = std::find_if(containers.rbegin(), containers.rend(), [&](const Shell* s) {
        return encloses(s->box, shell.box) && surrounds(vertices, facets, *s, point);
      });
      const bool in_body = found != containers.rend() && (*found)->volume > 0;
      const bool is_void = in_body && (shell.volume < 0 || (*found)->turned);
      if (is_void != (shell.volume < 0)) turn(shell);
      if (is_void) {
        report.void_facets.insert(report.void_facets.end(), shell.facets.begin(),
                                  shell.facets.end());
      }
      report.bodies_nest |= in_body && !is_void;
    }
    if (containers.size() < kMostContainers) containers.push_back(&shell);
  }
  if (shells.size() > 1) report.facet_shells.resize(facets.size());
  for (int p = 0; p < patches.size() && shells.size() > 1; ++p) {
    for (const int f : patches[p]) report.facet_shells[f] = p;
  }
}

}  // namespace wayup
