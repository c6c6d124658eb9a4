#include "printability/anchors.h"

#include "core/parallel.h"
#include "mesh/adjacency.h"
#include "printability/layer.h"

namespace wayup {
namespace {

// A wall that was drawn one line thick may be this much thinner once it is meshed.
constexpr double kMeshing = 0.02;
// An anchor is probed for a thin wall in this many places, and piece by piece only if one is found.
constexpr int kFirstProbes = 3;

/// The wall is measured a layer down, so that a tapered tip or a shallow rib still anchors.
bool is_on_thin_wall(const RimEdge& anchor, const PosedSolid& pose) {
  const Solid& solid = pose.solid;
  const Vec3 start = pose.in_solid((anchor.from + anchor.to) / 2.0 - Vec3{0, 0, kLayer});
  const Vec3 outward = pose.frame.world(-unit(anchor.inward()));
  // A wall at the overhang limit has receded this far by that depth.
  const double receded = std::min(kLayer * pose.rule.run_per_rise(), kLine);
  const auto far_side = solid.shoot(start, outward, +1, kLine + receded);
  if (!far_side) return false;
  const Vec3 beyond = start + outward * (far_side->distance + kMeshing);
  return solid.shoot(beyond, -outward, +1, kLine).has_value();
}

bool may_be_on_thin_wall(const RimEdge& anchor, const PosedSolid& pose) {
  const int count = std::min(anchor.piece_count(), kFirstProbes);
  for (int k = 0; k < count; ++k) {
    if (is_on_thin_wall(anchor.piece(k, count), pose)) return true;
  }
  return false;
}

/// This finds which sheet, if any, is just above a place.
class Ceiling {
 public:
  Ceiling(const Sheets& sheets, const PosedSolid& pose) : sheets_(sheets), pose_(pose) {
    std::vector<Box> box_of(sheets.all.size());
    for (std::size_t s = 0; s < box_of.size(); ++s) {
      for (const Shingle& shingle : sheets.all[s].shingles) box_of[s].add(bounds(shingle.corners));
      box_of[s].low.z -= kLayer + pose.solid.rounding;
    }
    bvh_ = Bvh(box_of);
    boxes_ = bvh_.fit([&](Box& box, int s) { box.add(box_of[s]); });
  }

  bool may_be_above(const RimEdge& edge) const {
    const auto overlaps = [own = edge.box()](const Box& box) { return box.overlaps(own); };
    return bvh_.search(boxes_, overlaps, [](int) { return true; });
  }

  int sheet_above(const Vec3& p) const {
    const Solid& solid = pose_.solid;
    if (!may_be_above({p, p, false})) return Sheets::kNone;
    // The ray starts a little below, so that a body which touches this one face to face is met.
    const Vec3 start = pose_.in_solid(p - Vec3{0, 0, solid.rounding});
    const auto hit = solid.shoot(start, pose_.frame.z, -1, kLayer + 2 * solid.rounding);
    return hit ? sheets_.of_facet[hit->facet] : Sheets::kNone;
  }

 private:
  const Sheets& sheets_;
  const PosedSolid& pose_;
  Bvh bvh_;
  std::vector<Box> boxes_;
};

}  // namespace

void anchor_on_props(Sheets& sheets, const PosedSolid& pose, const Connectivity& connectivity) {
  if (sheets.all.empty()) return;
  const Ceiling ceiling(sheets, pose);
  const auto is_top = [&](int facet) { return pose.rule.overhangs(-pose.slopes[facet]); };
  for (int seen = 0; const int h : connectivity.ridges) {
    checkpoint_at(++seen);
    if (is_top(h / 3) == is_top(connectivity.across[h])) continue;
    // The edge runs with the top on its right, and so with the open part of the patch on its left.
    RimEdge edge{pose.vertices[tail_of(pose.solid.facets, h)],
                 pose.vertices[head_of(pose.solid.facets, h)], true, true};
    if (is_top(h / 3)) std::swap(edge.from, edge.to);
    if (is_zero(edge.run()) || !ceiling.may_be_above(edge)) continue;

    // A ray from the very edge could graze the prop's own side.
    const Vec3 onto_top = unit(edge.inward()) * -kMeshing;
    int before = ceiling.sheet_above(edge.from + onto_top);
    for (int k = 0, count = edge.piece_count(); k < count; ++k) {
      const RimEdge piece = edge.piece(k, count);
      const int after = ceiling.sheet_above(piece.to + onto_top), sheet = std::max(before, after);
      if (sheet != Sheets::kNone && !sheets.all[sheet].floats) {
        sheets.all[sheet].borders.push_back({piece, -kInfinity});
      }
      before = after;
    }
  }
}

void free_from_thin_walls(Sheets& sheets, const PosedSolid& pose) {
  for (int seen = 0; Sheet& sheet : sheets.all) {
    std::vector<Sheet::Border> borders;
    for (const Sheet::Border& border : sheet.borders) {
      checkpoint_at(++seen);
      const RimEdge& edge = border.edge;
      if (!edge.is_anchor || is_zero(edge.run()) || !may_be_on_thin_wall(edge, pose)) {
        borders.push_back(border);
        continue;
      }
      for (int k = 0, count = edge.piece_count(); k < count; ++k) {
        RimEdge piece = edge.piece(k, count);
        piece.is_anchor = !is_on_thin_wall(piece, pose);
        // A line passes over a prop that is not printed.
        if (piece.is_anchor || !piece.is_prop) borders.push_back({piece, border.bottom});
      }
    }
    sheet.borders = std::move(borders);
  }
}

}  // namespace wayup
