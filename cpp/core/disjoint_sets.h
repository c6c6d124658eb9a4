// This is union-find in one array. A set is named by its least member, which keeps labels in input
// order.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace wayup {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }
  int find(int i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }
  void join(int a, int b) {
    a = find(a), b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }
  /// Returns each member's set, numbered 0, 1, ... in order of first appearance.
  std::vector<int> labels() {
    std::vector<int> label(parent_.size());
    for (int i = 0, next = 0; i < std::ssize(label); ++i) {
      label[i] = find(i) == i ? next++ : label[find(i)];
    }
    return label;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace wayup
