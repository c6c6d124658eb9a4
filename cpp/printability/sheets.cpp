#include "printability/sheets.h"

#include <unordered_map>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "printability/anchors.h"
#include "printability/hanging_edges.h"
#include "printability/layer.h"

namespace wayup {
namespace {

constexpr int kOnBed = -2, kUnvisited = -3;
// The end of a hanging edge is an anchor if there is material this far beyond it and below it. So
// is a side, with material within kLayer of the edge.
constexpr double kBeyondEnd = 0.1, kBelowEnd = 0.02;
constexpr Vec3 kDown{0.0123, 0.0071, -1};  // It runs along no wall, and through no edge of a part.

bool meets_bed(const Sheet& sheet, const RimEdge& edge) {
  return !sheet.floats && std::max(edge.from.z, edge.to.z) <= kLayer;
}

/// However thin a sheet is, it is drawn one line wide.
void widen(Sheet& sheet) {
  double area = 0, free_length = 0;
  for (const Shingle& shingle : sheet.shingles) area += shingle.area;
  for (const auto& [edge, bottom] : sheet.borders)
    free_length += !edge.is_anchor * norm(edge.run());
  const double factor = std::max(1.0, kLine * free_length / 2 / (area + kTiny));
  for (Shingle& shingle : sheet.shingles) shingle.area *= factor;
}

/// Marks the facets that are joined to `seed`, whose own mark is the sheet's number.
Sheet grow(int seed, const Basins& basins, const Connectivity& connectivity, const Islands& islands,
           std::vector<int>& marks) {
  const PosedSolid& pose = basins.pose;
  Sheet sheet{{}, {}, 0, false, islands.floats[basins.of_facet(seed)] != 0};
  std::vector<int> facets{seed};
  double least_level = 1;
  for (std::size_t i = 0; i < facets.size(); ++i) {
    checkpoint_at(i + marks[seed]);
    const int f = facets[i];
    const Triangle t = pose.triangle(f);
    sheet.shingles.push_back({t, pose.solid.areas[f]});
    least_level = std::min(least_level, -pose.slopes[f]);
    for (int k = 0; k < 3; ++k) {
      const int beyond = connectivity.across[3 * f + k];
      const int mark = beyond == Connectivity::kNone ? Sheets::kNone : marks[beyond];
      if (mark == kUnvisited) marks[beyond] = marks[seed], facets.push_back(beyond);
      if (mark == kUnvisited || mark == marks[seed]) continue;

      // Seen from above, an overhang's corners run clockwise.
      Sheet::Border border{{t[(k + 1) % 3], t[k], false}, -kInfinity};
      if (mark == kOnBed || meets_bed(sheet, border.edge)) {
        border.edge.is_anchor = true;
      } else if (beyond != Connectivity::kNone && !islands.hangs[basins.of_facet(beyond)] &&
                 dot(centroid(pose.triangle(beyond)) - t[k], pose.normal(f)) > 0) {
        border.edge.is_anchor = true, border.bottom = basins.bottom(basins.of_facet(beyond));
      }
      sheet.borders.push_back(border);
    }
  }
  sheet.gradient = std::sqrt(std::max(0.0, 1 - least_level * least_level)) / least_level;
  widen(sheet);
  return sheet;
}

bool is_in_material(const PosedSolid& pose, const Vec3& p) {
  const Vec3 down = unit(pose.frame.world(kDown));
  const auto hit = pose.solid.shoot(pose.in_solid(p), down, 0);
  return hit && dot(pose.solid.normals[hit->facet], down) > 0;
}

/// Adds the strip along a -> b. It is closed at a and at b only where `ends` says so.
void add_strip(Sheet& sheet, const PosedSolid& pose, const Vec3& a, const Vec3& b,
               std::array<bool, 2> ends) {
  const Vec3 way = unit(flattened(b - a)), left = Vec3{-way.y, way.x, 0} * (kLine / 2);
  const double area = kLine * norm(b - a);
  sheet.shingles.push_back({{a - left, b - left, b + left}, area / 2});
  sheet.shingles.push_back({{a - left, b + left, a + left}, area / 2});
  sheet.gradient = std::max(sheet.gradient, std::abs(b.z - a.z) / norm(flattened(b - a)));

  const auto add_border = [&](const Vec3& from, const Vec3& to, bool is_held) {
    RimEdge edge{from, to, is_held};
    edge.is_anchor |= meets_bed(sheet, edge);
    sheet.borders.push_back({edge, is_held ? 0 : -kInfinity});
  };
  const Vec3 beyond = way * kBeyondEnd, below{0, 0, kBelowEnd};
  const Vec3 middle = (a + b) / 2.0 - below, beside = left * (2 * kLayer / kLine);
  add_border(a - left, b - left, is_in_material(pose, middle - beside));
  add_border(b + left, a + left, is_in_material(pose, middle + beside));
  if (ends[0]) add_border(a + left, a - left, is_in_material(pose, a - beyond - below));
  if (ends[1]) add_border(b - left, b + left, is_in_material(pose, b + beyond - below));
}

void add_strips(std::vector<Sheet>& sheets, const Basins& basins, const Connectivity& connectivity,
                std::span<const char> floats) {
  const PosedSolid& pose = basins.pose;
  const std::vector<HangingEdge> edges = find_hanging_edges(pose, connectivity);

  // Edges that share a vertex are one chain.
  struct Meeting {
    int first_edge, count;
  };
  std::unordered_map<int, Meeting> at;
  DisjointSets chains(edges.size());
  for (int e = 0; e < std::ssize(edges); ++e) {
    for (const int v : {edges[e].from, edges[e].to}) {
      Meeting& meeting = at.try_emplace(v, Meeting{e, 0}).first->second;
      ++meeting.count, chains.join(e, meeting.first_edge);
    }
  }

  const std::size_t first = sheets.size();
  const std::vector<int> chain_of = chains.labels();
  for (std::size_t e = 0; e < edges.size(); ++e) {
    checkpoint_at(e);
    const auto [from, to] = edges[e];
    if (first + chain_of[e] == sheets.size()) {
      sheets.push_back({{}, {}, 0, true, floats[basins.of_vertex[from]] != 0});
    }
    add_strip(sheets[first + chain_of[e]], pose, pose.vertices[from], pose.vertices[to],
              {at[from].count == 1, at[to].count == 1});
  }
}

}  // namespace

Sheets::Sheets(const Basins& basins, const Connectivity& connectivity, const Islands& islands)
    : of_facet(basins.pose.slopes.size(), kNone) {
  const PosedSolid& pose = basins.pose;
  std::vector<int> overhangs;
  for (int f = 0; f < pose.solid.facet_count(); ++f) {
    if (!pose.rule.overhangs(pose.slopes[f])) continue;
    of_facet[f] = bounds(pose.triangle(f)).high.z <= pose.free_height ? kOnBed : kUnvisited;
    overhangs.push_back(f);
  }
  for (const int f : overhangs) {
    if (of_facet[f] != kUnvisited) continue;
    of_facet[f] = static_cast<int>(all.size());
    all.push_back(grow(f, basins, connectivity, islands, of_facet));
  }
  for (const int f : overhangs) of_facet[f] = std::max(of_facet[f], kNone);
  anchor_on_props(*this, pose, connectivity);
  free_from_thin_walls(*this, pose);
  add_strips(all, basins, connectivity, islands.floats);
}

}  // namespace wayup
