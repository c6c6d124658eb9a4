#include "printability/patches.h"

#include <optional>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "printability/layer.h"

namespace wayup {
namespace {

constexpr double kOffPlumb = 0.02;  // A brink may miss the foot of its riser by this much.
// This is the least cosine between a brink and the anchor above it.
constexpr double kFacing = 0.5;

/// A brink is a free edge of a sheet. This holds those of all the sheets, indexed by place.
class Brinks {
 public:
  struct Found {
    int sheet, border;
    Vec3 point;
    double rise, run;
  };

  Brinks(const std::vector<Sheet>& sheets, const PosedSolid& pose)
      : sheets_(sheets), run_per_rise_(pose.rule.run_per_rise()), rounding_(pose.solid.rounding) {
    std::vector<Box> box_of;
    for (int s = 0; s < std::ssize(sheets); ++s) {
      for (int b = 0; b < std::ssize(sheets[s].borders); ++b) {
        const RimEdge& edge = sheets[s].borders[b].edge;
        if (edge.is_anchor || is_zero(edge.run())) continue;
        places_.push_back({s, b});
        box_of.push_back(edge.box());
      }
    }
    bvh_ = Bvh(box_of);
    boxes_ = bvh_.fit([&](Box& box, int i) { box.add(box_of[i]); });
  }

  /// Tests a whole anchor quickly.
  bool may_be_beneath(const RimEdge& anchor) const {
    const Box own = anchor.box();
    return bvh_.search(
        boxes_, [&](const Box& box) { return may_hold(box, own); },
        [&](int i) {
          const RimEdge& edge = edge_of(i);
          return faces(edge, anchor) && std::min(edge.from.z, edge.to.z) < own.high.z - rounding_;
        });
  }

  /// Returns the highest brink that the riser from the middle of an anchor of `sheet` can end at.
  std::optional<Found> beneath(const RimEdge& anchor, int sheet) const {
    const Vec3 top = (anchor.from + anchor.to) / 2.0, inward = unit(anchor.inward());
    std::optional<Found> best;
    const auto is_hopeful = [&](const Box& box) {
      return (!best || box.high.z > best->point.z) && may_hold(box, {top, top});
    };
    const auto offer = [&](int i) {
      const RimEdge& edge = edge_of(i);
      const auto [s, b] = places_[i];
      const double fraction = dot(top - edge.from, edge.run()) / dot(edge.run(), edge.run());
      const Vec3 point = edge.from + (edge.to - edge.from) * std::clamp(fraction, 0.0, 1.0);
      const double rise = top.z - point.z, run = norm(flattened(top - point));
      const double slack = kOffPlumb + sheets_[s].is_strip * kLine / 2;
      const bool is_riser = rise > (s == sheet ? kFinestLayer : rounding_) && rise < kRecovery &&
                            run <= rise * run_per_rise_ + slack &&
                            dot(point - top, inward) <= slack;
      if (is_riser && faces(edge, anchor) && (!best || rise < best->rise)) {
        best = {s, b, point, rise, run};
      }
      return false;
    };
    bvh_.search(boxes_, is_hopeful, offer,
                [](const Box& a, const Box& b) { return a.high.z >= b.high.z; });
    return best;
  }

 private:
  const RimEdge& edge_of(int i) const {
    return sheets_[places_[i].first].borders[places_[i].second].edge;
  }

  static bool faces(const RimEdge& brink, const RimEdge& anchor) {
    return -dot(brink.run(), anchor.run()) > kFacing * norm(brink.run()) * norm(anchor.run());
  }

  /// Says whether `box` meets the cone beneath some point of `tops`.
  bool may_hold(const Box& box, const Box& tops) const {
    const double depth = std::min(tops.high.z - box.low.z, kRecovery);
    if (depth <= rounding_ || tops.low.z - box.high.z >= kRecovery) return false;
    const Vec3 gap = upper(upper(box.low - tops.high, tops.low - box.high), Vec3{0, 0, 0});
    return std::max(gap.x, gap.y) <= depth * run_per_rise_ + kOffPlumb + kLine / 2;
  }

  const std::vector<Sheet>& sheets_;
  double run_per_rise_, rounding_;
  std::vector<std::pair<int, int>> places_;  // Each entry is a sheet, and a border in it.
  Bvh bvh_;
  std::vector<Box> boxes_;
};

/// This is what the risers make of the sheets' borders. Steps are numbered by sheet here.
struct Risers {
  // These are the anchors of each sheet, less those that are seams.
  std::vector<std::vector<RimEdge>> anchors;
  std::vector<std::vector<double>> seamed;  // This has the length of each border that is a seam.
  std::vector<Step> steps;
  DisjointSets joined;

  Risers(const std::vector<Sheet>& sheets, const PosedSolid& pose)
      : anchors(sheets.size()), joined(sheets.size()) {
    const Brinks brinks(sheets, pose);
    for (const Sheet& sheet : sheets) seamed.emplace_back(sheet.borders.size());
    for (int s = 0, seen = 0; s < std::ssize(sheets); ++s) {
      for (const auto& [edge, bottom] : sheets[s].borders) {
        checkpoint_at(++seen);
        if (!edge.is_anchor || is_zero(edge.run())) continue;
        // A pimple that is too shallow to be a layer's start has no brink, and anchors nothing.
        const bool is_pimple = bottom > std::max(edge.from.z, edge.to.z) - kFinestLayer;
        const bool may_step = bottom > -kInfinity && brinks.may_be_beneath(edge);
        for (int k = 0, count = may_step ? edge.piece_count() : 1; k < count; ++k) {
          const RimEdge piece = edge.piece(k, count);
          if (const auto brink = may_step ? brinks.beneath(piece, s) : std::nullopt) {
            stand(s, piece, *brink, sheets[brink->sheet].borders[brink->border].edge, pose.rule);
          } else if (!is_pimple) {
            anchors[s].push_back(piece);
          }
        }
      }
    }
  }

  void stand(int sheet, RimEdge piece, const Brinks::Found& brink, const RimEdge& its_edge,
             const SupportRule& rule) {
    if (brink.rise <= kShallowStep) {
      joined.join(sheet, brink.sheet);
      seamed[brink.sheet][brink.border] += norm(piece.run());
      return;
    }
    const double repaid = std::max(0.0, brink.rise * rule.run_per_rise() - brink.run);
    steps.push_back({sheet, static_cast<int>(anchors[sheet].size()), brink.point.z + brink.rise,
                     brink.sheet, brink.point, unit(its_edge.inward()), repaid});
    piece.debt = kInfinity;
    anchors[sheet].push_back(piece);
  }
};

bool is_near(const RimEdge& a, const RimEdge& b) {
  const auto has_end_near = [](const RimEdge& own, const RimEdge& other) {
    return std::ranges::any_of(std::array{own.from, own.to}, [&](const Vec3& end) {
      return norm(nearest_on_segment(other.from, other.to, end) - end) <= kNeighbouring;
    });
  };
  return has_end_near(a, b) || has_end_near(b, a);
}

}  // namespace

std::vector<int> Patches::clusters_of(std::span<const int> chosen) const {
  std::vector<std::pair<int, const RimEdge*>> edges;
  std::vector<Box> box_of;
  for (int i = 0; i < std::ssize(chosen) && chosen.size() > 1; ++i) {
    for (const RimEdge& edge : all[chosen[i]].rim.edges()) {
      if (!edge.is_prop) edges.push_back({i, &edge}), box_of.push_back(edge.box());
    }
  }
  const Bvh bvh(box_of);
  const std::vector<Box> boxes = bvh.fit([&](Box& box, int e) { box.add(box_of[e]); });
  DisjointSets clusters(chosen.size());
  for (int seen = 0; const auto& [own, edge] : edges) {
    checkpoint_at(++seen);
    const Box near = edge->box().grown(kNeighbouring);
    bvh.search(
        boxes, [&](const Box& box) { return box.overlaps(near); },
        [&, own = own, edge = edge](int e) {
          const auto [other, its_edge] = edges[e];
          if (clusters.find(own) != clusters.find(other) && is_near(*edge, *its_edge)) {
            clusters.join(own, other);
          }
          return false;
        });
  }
  return clusters.labels();
}

Patches::Patches(Sheets sheets, const PosedSolid& pose, Spans spans)
    : of_facet(std::move(sheets.of_facet)) {
  Risers risers(sheets.all, pose);

  // Gather the sheets that seams join. A brink that is mostly a seam is no border.
  const std::vector<int> patch_of = risers.joined.labels();
  std::vector<Sheet> gathered;
  std::vector<std::vector<RimEdge>> rims;
  std::vector<int> first_anchor;
  for (std::size_t s = 0; s < patch_of.size(); ++s) {
    if (patch_of[s] == std::ssize(gathered)) gathered.emplace_back(), rims.emplace_back();
    const Sheet& sheet = sheets.all[s];
    Sheet& whole = gathered[patch_of[s]];
    whole.shingles.insert(whole.shingles.end(), sheet.shingles.begin(), sheet.shingles.end());
    whole.gradient = std::max(whole.gradient, sheet.gradient), whole.floats |= sheet.floats;

    std::vector<RimEdge>& rim = rims[patch_of[s]];
    first_anchor.push_back(static_cast<int>(rim.size()));
    rim.insert(rim.end(), risers.anchors[s].begin(), risers.anchors[s].end());
    for (std::size_t b = 0; b < sheet.borders.size(); ++b) {
      const RimEdge& edge = sheet.borders[b].edge;
      if (!edge.is_anchor && 2 * risers.seamed[s][b] < norm(edge.run())) rim.push_back(edge);
    }
  }
  for (std::size_t p = 0; p < gathered.size(); ++p) {
    Sheet& whole = gathered[p];
    double area = 0, top = -kInfinity;
    for (const Shingle& shingle : whole.shingles) {
      area += shingle.area, top = std::max(top, bounds(shingle.corners).high.z);
    }
    all.push_back({std::move(whole.shingles), area, whole.floats,
                   Rim(std::move(rims[p]), whole.gradient, top, pose, spans)});
  }

  // Number everything by patch.
  for (int& number : of_facet) number = number == Sheets::kNone ? number : patch_of[number];
  steps = std::move(risers.steps);
  for (Step& step : steps) {
    step.edge += first_anchor[step.patch];
    step.patch = patch_of[step.patch], step.lower_patch = patch_of[step.lower_patch];
  }
  std::ranges::stable_sort(steps, {}, &Step::level);
}

}  // namespace wayup
