// A wide BVH packs boxes side by side in single precision, for searches that visit all that they
// find.
//
// Walking a Bvh mispredicts a branch at nearly every node. A WideBvh has that tree's shape with up
// to eight boxes in a block, which the compiler tests at once with vector instructions. It may find
// a little more than was asked for, and never less.
#pragma once

#include <bit>

#include "core/convex.h"
#include "core/vectorised.h"
#include "mesh/bvh.h"

namespace wayup {

class WideBvh {
 public:
  /// Holds the tree's items whose box_of(item) is not empty. No coordinate is larger than `reach`.
  template <class BoxOf>
  WideBvh(const Bvh& bvh, double reach, const BoxOf& box_of) : scale_(1 / (reach + kTiny)) {
    blocks_.reserve(bvh.facets().size() / (kLanes / 2) + 1);
    std::vector<Entry> entries;
    if (!bvh.nodes().empty()) collect(bvh, 0, box_of, entries);
    pack(entries, 0, entries.size(), 0);
  }

  /// Calls visit(item) for each whose box meets `box`, and reaches into all of `sides`.
  /// It passes over what is below a node of the tree for which rules_out(node) is true.
  template <std::size_t N, class RulesOut, class Visit>
  void search(const Box& box, const std::array<HalfSpace, N>& sides, const RulesOut& rules_out,
              const Visit& visit) const {
    const Bounds bounds = shrunk(box);
    std::array<Side, N> own;
    for (std::size_t k = 0; k < N; ++k) own[k] = shrunk(sides[k]);
    walk([&](int b) { return rules_out(blocks_[b].node) ? 0 : blocks_[b].meeting(bounds, own); },
         [&](int b, int lane) { visit(blocks_[b].content[lane]); });
  }

  /// Over all the blocks, `pairs_from` calls visit(item, other) once for each two boxes that meet.
  int block_count() const { return static_cast<int>(blocks_.size()); }

  template <class Visit>
  void pairs_from(int first, const Visit& visit) const {
    const Block& own = blocks_[first];
    if (!own.items) return;
    Bounds around;
    each_lane(own.items, [&](int lane) { around.add(own.bounds(lane)); });
    // A block comes after all those below it, so an earlier one holds nothing that is later.
    walk([&](int b) { return b < first ? 0 : blocks_[b].meeting(around); },
         [&](int b, int lane) {
           const Lanes partners = b == first ? own.items & ((1u << lane) - 1) : own.items;
           each_lane(own.meeting(blocks_[b].bounds(lane)) & partners,
                     [&](int k) { visit(own.content[k], blocks_[b].content[lane]); });
         });
  }

 private:
  static constexpr int kLanes = 8;
  static constexpr float kFar = 4;  // This is beyond every scaled coordinate.
  using Lanes = unsigned;           // It has one bit for each lane.

  /// Rounding to float keeps the order of coordinates, so boxes that meet still do.
  struct Bounds {
    float low[3] = {kFar, kFar, kFar}, high[3] = {-kFar, -kFar, -kFar};

    void add(const Bounds& other) {
      for (int k = 0; k < 3; ++k)
        low[k] = std::min(low[k], other.low[k]), high[k] = std::max(high[k], other.high[k]);
    }
  };

  struct Side {
    float normal[3], offset;
    // These are the rows of a block that hold the corner of a box which reaches furthest.
    int corner[3];
  };

  struct Entry {
    Bounds bounds;
    int content;
    bool is_item;
  };

  struct Block {
    float rows[6][kLanes];  // These are the low x, y and z, and then the high.
    int content[kLanes];    // Each is an item, or another block's number.
    Lanes items, blocks;
    int node;  // This is a node of the Bvh.

    Bounds bounds(int i) const {
      return {{rows[0][i], rows[1][i], rows[2][i]}, {rows[3][i], rows[4][i], rows[5][i]}};
    }

    template <std::size_t N = 0>
    Lanes meeting(const Bounds& box, const std::array<Side, N>& sides = {}) const {
      static constexpr Lanes kBits[kLanes] = {1, 2, 4, 8, 16, 32, 64, 128};
      Lanes found = 0;
      WAYUP_KEEP_LOOP
      for (int i = 0; i < kLanes; ++i) {
        int meets = 1;
        for (int k = 0; k < 3; ++k)
          meets &= (rows[k][i] <= box.high[k]) & (rows[k + 3][i] >= box.low[k]);
        for (const auto& [n, offset, corner] : sides) {
          meets &=
              n[0] * rows[corner[0]][i] + n[1] * rows[corner[1]][i] + n[2] * rows[corner[2]][i] >=
              -offset;
        }
        found |= kBits[i] & -meets;
      }
      return found;
    }
  };

  template <class Visit>
  static void each_lane(Lanes lanes, const Visit& visit) {
    for (; lanes; lanes &= lanes - 1) visit(std::countr_zero(lanes));
  }

  /// From the root down, calls visit(block, lane) for the items among lanes_of(block).
  template <class LanesOf, class Visit>
  void walk(const LanesOf& lanes_of, const Visit& visit) const {
    int stack[kLanes * (Bvh::kMaxDepth + 1)], top = 0;
    stack[top++] = block_count() - 1;
    while (top > 0) {
      const int b = stack[--top];
      const Block& block = blocks_[b];
      const Lanes lanes = lanes_of(b);
      each_lane(lanes & block.blocks, [&](int lane) { stack[top++] = block.content[lane]; });
      each_lane(lanes & block.items, [&](int lane) { visit(b, lane); });
    }
  }

  /// Appends at most kLanes entries, which hold all that is below the node.
  template <class BoxOf>
  void collect(const Bvh& bvh, int node, const BoxOf& box_of, std::vector<Entry>& entries) {
    const auto [first, count] = bvh.nodes()[node];
    for (int i = first; i < first + count; ++i) {
      const int item = bvh.facets()[i];
      if (const Box box = box_of(item); !box.empty()) entries.push_back({shrunk(box), item, true});
    }
    if (count > 0) return;
    const std::size_t begin = entries.size();
    collect(bvh, first, box_of, entries);
    const std::size_t middle = entries.size();
    collect(bvh, first + 1, box_of, entries);
    if (entries.size() - begin > kLanes) make_room(entries, begin, middle, first);
  }

  Bounds shrunk(const Box& box) const {
    Bounds bounds;
    for (int k = 0; k < 3; ++k) {
      bounds.low[k] = static_cast<float>(box.low[k] * scale_);
      bounds.high[k] = static_cast<float>(box.high[k] * scale_);
    }
    return bounds;
  }
  Side shrunk(const HalfSpace& side) const;

  /// Packs the entries of one child of a node, or of both, so that the rest fit into a block.
  void make_room(std::vector<Entry>& entries, std::size_t begin, std::size_t middle, int child);
  /// Replaces those entries by one for a new block that holds them.
  void pack(std::vector<Entry>& entries, std::size_t begin, std::size_t end, int node);

  double scale_;
  std::vector<Block> blocks_;  // The root is last.
};

}  // namespace wayup
