// This is a bounding volume hierarchy (BVH) over facets, split by the surface area heuristic.
//
// CGAL's AABB_tree hides its nodes. Here they are an array, so that one tree can be refitted to
// any direction of projection in linear time.
#pragma once

#include <vector>

#include "mesh/facet.h"

namespace wayup {

class Bvh {
 public:
  /// A leaf holds `count` facets from `first` on. An inner node has count 0, and its children are
  /// `first` and `first + 1`, which come after it.
  struct Node {
    int first, count;
  };

  Bvh() = default;
  /// Indexes the facets `members`, whose boxes are box_of[facet].
  Bvh(std::vector<int> members, const std::vector<Box>& box_of);
  /// Indexes anything that has boxes, by its place among them.
  explicit Bvh(const std::vector<Box>& box_of);

  /// Returns the facets, in an order that keeps neighbours together.
  const std::vector<int>& facets() const { return facets_; }

  const std::vector<Node>& nodes() const { return nodes_; }

  /// Returns one box per node, around what add(box, facet) puts in it for the facets below the
  /// node.
  template <class Add>
  std::vector<Box> fit(Add&& add) const {
    std::vector<Box> boxes(nodes_.size());
    for (std::size_t n = nodes_.size(); n-- > 0;) {
      const auto [first, count] = nodes_[n];
      if (count == 0) boxes[n] = boxes[first], boxes[n].add(boxes[first + 1]);
      for (int i = first; i < first + count; ++i) add(boxes[n], facets_[i]);
    }
    return boxes;
  }

  /// Calls visit(facet) below the nodes that `enter` accepts, until it returns true.
  /// `enter` takes a box, and may take the node's number too.
  template <class Enter, class Visit>
  bool search(const std::vector<Box>& boxes, Enter&& enter, Visit&& visit) const {
    return search(boxes, enter, visit, [](const Box&, const Box&) { return true; });
  }

  /// Walks as above, but the first child goes first where comes_first(its box, its sibling's).
  template <class Enter, class Visit, class Order>
  bool search(const std::vector<Box>& boxes, Enter&& enter, Visit&& visit,
              Order&& comes_first) const {
    if (nodes_.empty()) return false;
    int stack[kMaxDepth + 2], top = 0;
    stack[top++] = 0;
    while (top > 0) {
      const int n = stack[--top];
      if constexpr (std::is_invocable_v<Enter, Box, int>) {
        if (!enter(boxes[n], n)) continue;
      } else if (!enter(boxes[n])) {
        continue;
      }
      const auto [first, count] = nodes_[n];
      if (count == 0) {
        const bool in_order = comes_first(boxes[first], boxes[first + 1]);
        stack[top++] = first + in_order, stack[top++] = first + !in_order;
      }
      for (int i = first; i < first + count; ++i) {
        if (visit(facets_[i])) return true;
      }
    }
    return false;
  }

  /// Looks for the facet that costs least. `least_in(box)` is at most the cost of any in the box.
  /// `best` is the cost to beat, which `visit` lowers. Cheaper boxes go first.
  template <class LeastIn, class Visit>
  void minimise(const std::vector<Box>& boxes, const double& best, LeastIn&& least_in,
                Visit&& visit) const {
    if (nodes_.empty()) return;
    struct Waiting {
      int node;
      double least;
    } stack[kMaxDepth + 2];
    int top = 0;
    stack[top++] = {0, least_in(boxes[0])};
    while (top > 0) {
      auto [n, least] = stack[--top];
      while (least < best && nodes_[n].count == 0) {
        const int child = nodes_[n].first;
        const double one = least_in(boxes[child]), other = least_in(boxes[child + 1]);
        stack[top] = {child + (one <= other), std::max(one, other)};
        top += stack[top].least < best;
        n = child + (one > other), least = std::min(one, other);
      }
      if (!(least < best)) continue;
      for (int i = nodes_[n].first; i < nodes_[n].first + nodes_[n].count; ++i) visit(facets_[i]);
    }
  }

  static constexpr int kMaxDepth = 96;

 private:
  std::vector<Node> nodes_;
  std::vector<int> facets_;
};

}  // namespace wayup
