// This file merges vertices with equal coordinates.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "core/parallel.h"
#include "core/vec.h"

namespace wayup {

struct Welded {
  std::vector<Vec3> vertices;  ///< These are the distinct points, in order of first appearance.
  std::vector<int> index;      ///< This has the place of each input point in `vertices`.
};

/// It uses open addressing on indices, which needs no sorting and a quarter of the memory of a map
/// of points.
template <class T>
Welded weld(std::span<const Vec<T>> points) {
  Welded welded;
  welded.index.resize(points.size());
  std::vector<int> table(std::bit_ceil(points.size() / 2 + 16), -1);
  const auto slot_of = [&](const Vec3& p) -> int& {
    std::uint64_t hash = 0;
    for (int k = 0; k < 3; ++k) {
      hash ^= std::bit_cast<std::uint64_t>(p[k]);
      hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
    }
    for (std::size_t at = hash >> 32;; ++at) {
      int& slot = table[at & (table.size() - 1)];
      if (slot < 0 || welded.vertices[slot] == p) return slot;
    }
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    checkpoint_at(i);
    const Vec3 p{points[i].x + 0.0, points[i].y + 0.0, points[i].z + 0.0};  // -0 becomes 0.
    int& slot = slot_of(p);
    if (slot < 0) {
      slot = static_cast<int>(welded.vertices.size());
      welded.vertices.push_back(p);
    }
    welded.index[i] = slot;
    if (2 * welded.vertices.size() > table.size()) {
      table.assign(2 * table.size(), -1);
      for (int v = 0; v < std::ssize(welded.vertices); ++v) slot_of(welded.vertices[v]) = v;
    }
  }
  return welded;
}

}  // namespace wayup
