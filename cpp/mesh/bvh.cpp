#include "mesh/bvh.h"

#include <numeric>

#include "core/parallel.h"

namespace wayup {
namespace {

constexpr double kBelowOne = 1 - 1e-6;  // Keeps the greatest key in the last bin.
constexpr int kLeafSize = 4;
constexpr int kBins = 12;
constexpr int kFew = 8;  // So few are halved at their middle, with no regard to their boxes.
// Among more facets than this, about this many are sampled to choose the split.
constexpr int kSampled = 96;
constexpr int kSerialDepth = 3;              // The subtrees at this depth are built in parallel.
constexpr std::size_t kParallelSize = 4096;  // A smaller tree is built sooner than a thread starts.

/// An item stands for a facet by the middle of its box, within the unit cube. Small items are quick
/// to reorder.
struct Item {
  std::array<float, 3> key;
  int facet;
};

/// Returns the first bin of the second half, by the surface-area heuristic on every `stride`-th
/// item.
template <class Place>
int cheapest_cut(std::span<const Item> items, std::span<const Box> box_of, std::size_t stride,
                 Place place_of) {
  Box boxes[kBins];
  int counts[kBins] = {};
  for (std::size_t i = 0; i < items.size(); i += stride) {
    const int bin = static_cast<int>(place_of(items[i]));
    boxes[bin].add(box_of[items[i].facet]), ++counts[bin];
  }
  double cost[kBins] = {};
  Box left, right;
  for (int b = 1, before = 0, after = 0; b < kBins; ++b) {
    left.add(boxes[b - 1]), before += counts[b - 1];
    right.add(boxes[kBins - b]), after += counts[kBins - b];
    cost[b] += left.half_surface() * before, cost[kBins - b] += right.half_surface() * after;
  }
  return static_cast<int>(std::min_element(cost + 1, cost + kBins) - cost);
}

/// Reorders `items` into two non-empty halves, and returns the size of the first.
int split(std::span<Item> items, std::span<const Box> box_of, int depth) {
  const std::size_t stride = (items.size() / kSampled) | 1;
  std::array<float, 3> low = items[0].key, high = low;
  for (std::size_t i = 0; i < items.size(); i += stride) {
    for (int k = 0; k < 3; ++k)
      low[k] = std::min(low[k], items[i].key[k]), high[k] = std::max(high[k], items[i].key[k]);
  }
  const Vec3 size{high[0] - low[0], high[1] - low[1], high[2] - low[2]};
  const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
  const int count = static_cast<int>(items.size());
  // Halving from here on keeps the depth within bounds.
  if (!(size[axis] > 0) || depth >= Bvh::kMaxDepth - 32) return count / 2;

  const double scale = kBins * kBelowOne / size[axis], start = low[axis];
  const auto place_of = [&](const Item& item) { return (item.key[axis] - start) * scale; };
  const double cut = count <= kFew ? kBins / 2 : cheapest_cut(items, box_of, stride, place_of);

  // std::partition would mispredict a branch for every other item.
  int first = 0;
  for (Item& item : items) {
    const bool is_first = place_of(item) < cut;
    std::swap(item, items[first]);
    first += is_first;
  }
  return first;
}

std::vector<Item> items_of(std::span<const int> facets, std::span<const Box> box_of) {
  Box middles;
  for (const int f : facets) middles.add(box_of[f].centre());
  const double extent = max_norm(middles.size()) + kTiny;
  std::vector<Item> items;
  items.reserve(facets.size());
  for (const int f : facets) {
    const Vec3 p = (box_of[f].centre() - middles.low) / extent;
    items.push_back(
        {{static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z)}, f});
  }
  return items;
}

/// Splits the leaf `n` until leaves are small or lie at `last_depth`.
void grow(std::vector<Bvh::Node>& nodes, int n, std::span<Item> items, std::span<const Box> box_of,
          int depth, int last_depth) {
  const auto [first, count] = nodes[n];
  if (count <= kLeafSize || depth == last_depth) return;
  if (count > 4096) checkpoint();
  const int half = split(items.subspan(first, count), box_of, depth);
  ensure(half > 0 && half < count, "a split leaves facets on both sides");
  const int child = static_cast<int>(nodes.size());
  nodes[n] = {child, 0};
  nodes.push_back({first, half});
  nodes.push_back({first + half, count - half});
  grow(nodes, child, items, box_of, depth + 1, last_depth);
  grow(nodes, child + 1, items, box_of, depth + 1, last_depth);
}

std::vector<int> all_of(const std::vector<Box>& boxes) {
  std::vector<int> members(boxes.size());
  std::iota(members.begin(), members.end(), 0);
  return members;
}

}  // namespace

Bvh::Bvh(const std::vector<Box>& box_of) : Bvh(all_of(box_of), box_of) {}

Bvh::Bvh(std::vector<int> members, const std::vector<Box>& box_of) : facets_(std::move(members)) {
  if (facets_.empty()) return;
  std::vector<Item> items = items_of(facets_, box_of);
  nodes_ = {{0, static_cast<int>(items.size())}};
  const bool is_small = items.size() < kParallelSize;
  grow(nodes_, 0, items, box_of, 0, is_small ? kMaxDepth : kSerialDepth);

  std::vector<std::vector<Node>> subtrees(is_small ? 0 : nodes_.size());
  parallel_for(subtrees.size(), 1, [&](std::size_t n) {
    subtrees[n] = {nodes_[n]};
    grow(subtrees[n], 0, items, box_of, kSerialDepth, kMaxDepth);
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
