#include "mesh/facet_tree.h"

#include <numeric>

#include "core/parallel.h"

namespace wayup {
namespace {

constexpr double kNoExtent = 1e-200;    // Dividing by less might overflow.
constexpr double kBelowOne = 1 - 1e-9;  // Keeps the greatest key in the last bin.
constexpr int kLeafSize = 4;
constexpr int kBins = 12;
constexpr int kSerialDepth = 4;              // The subtrees at this depth are built in parallel.
constexpr std::size_t kParallelSize = 4096;  // A smaller tree is built sooner than a thread starts.

struct Item {
  Box box;
  int facet;
  double key(int axis) const { return box.low[axis] + box.high[axis]; }
};

/// Reorders `items` into two non-empty halves, and returns the size of the first.
int split(std::span<Item> items, int depth) {
  Box keys;
  for (const Item& item : items) keys.add(item.box.low + item.box.high);
  const Vec3 size = keys.size();
  const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
  const int count = static_cast<int>(items.size());
  // Halving from here on keeps the depth within bounds.
  if (!(size[axis] > kNoExtent) || depth >= FacetTree::kMaxDepth - 32) return count / 2;

  const double scale = kBins * kBelowOne / size[axis], low = keys.low[axis];
  const auto bin_of = [&](const Item& item) {
    return static_cast<int>((item.key(axis) - low) * scale);
  };
  Box boxes[kBins];
  int counts[kBins] = {};
  for (const Item& item : items) boxes[bin_of(item)].add(item.box), ++counts[bin_of(item)];
  double cost[kBins] = {};
  Box left, right;
  for (int b = 1, before = 0, after = 0; b < kBins; ++b) {
    left.add(boxes[b - 1]), before += counts[b - 1];
    right.add(boxes[kBins - b]), after += counts[kBins - b];
    cost[b] += left.half_surface() * before, cost[kBins - b] += right.half_surface() * after;
  }
  const int cut = static_cast<int>(std::min_element(cost + 1, cost + kBins) - cost);
  const auto middle =
      std::partition(items.begin(), items.end(), [&](const Item& i) { return bin_of(i) < cut; });
  return static_cast<int>(middle - items.begin());
}

/// Splits the leaf `n` until leaves are small or lie at `last_depth`.
void grow(std::vector<FacetTree::Node>& nodes, int n, std::span<Item> items, int depth,
          int last_depth) {
  const auto [first, count] = nodes[n];
  if (count <= kLeafSize || depth == last_depth) return;
  if (count > 4096) checkpoint();
  const int half = split(items.subspan(first, count), depth);
  ensure(half > 0 && half < count, "a split leaves facets on both sides");
  const int child = static_cast<int>(nodes.size());
  nodes[n] = {child, 0};
  nodes.push_back({first, half});
  nodes.push_back({first + half, count - half});
  grow(nodes, child, items, depth + 1, last_depth);
  grow(nodes, child + 1, items, depth + 1, last_depth);
}

std::vector<int> all_of(const std::vector<Box>& boxes) {
  std::vector<int> members(boxes.size());
  std::iota(members.begin(), members.end(), 0);
  return members;
}

}  // namespace

FacetTree::FacetTree(const std::vector<Box>& box_of) : FacetTree(all_of(box_of), box_of) {}

FacetTree::FacetTree(std::vector<int> members, const std::vector<Box>& box_of)
    : facets_(std::move(members)) {
  if (facets_.empty()) return;
  std::vector<Item> items;
  items.reserve(facets_.size());
  for (const int f : facets_) items.push_back({box_of[f], f});
  nodes_ = {{0, static_cast<int>(items.size())}};
  const bool is_small = items.size() < kParallelSize;
  grow(nodes_, 0, items, 0, is_small ? kMaxDepth : kSerialDepth);

  std::vector<std::vector<Node>> subtrees(is_small ? 0 : nodes_.size());
  parallel_for(subtrees.size(), 1, [&](std::size_t n) {
    subtrees[n] = {nodes_[n]};
    grow(subtrees[n], 0, items, kSerialDepth, kMaxDepth);
  });
  for (std::size_t n = 0; n < subtrees.size(); ++n) {
    if (subtrees[n].size() == 1) continue;
    const int shift = static_cast<int>(nodes_.size()) - 1;
    for (Node& node : subtrees[n]) node.first += node.count == 0 ? shift : 0;
    nodes_[n] = subtrees[n][0];
    nodes_.insert(nodes_.end(), subtrees[n].begin() + 1, subtrees[n].end());
  }
  for (std::size_t i = 0; i < items.size(); ++i) facets_[i] = items[i].facet;
}

}  // namespace wayup
