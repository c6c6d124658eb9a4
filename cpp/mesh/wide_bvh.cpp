#include "mesh/wide_bvh.h"

namespace wayup {

WideBvh::Side WideBvh::shrunk(const HalfSpace& side) const {
  // The normal's coordinates add up to 1, and the boxes' are at most 1. So each of the twelve
  // roundings in a test errs by at most 2^-24, wherever the result is in doubt.
  constexpr double kError = 12.0 / (1 << 24);
  const double factor = 1 / (dot(abs(side.normal), Vec3{1, 1, 1}) + kTiny);
  const double offset = std::clamp(side.offset * factor * scale_, -1.0 * kFar, 1.0 * kFar);
  Side own{{}, static_cast<float>(offset + kError), {}};
  for (int k = 0; k < 3; ++k) {
    own.normal[k] = static_cast<float>(side.normal[k] * factor);
    own.corner[k] = k + 3 * (side.normal[k] > 0);
  }
  return own;
}

void WideBvh::make_room(std::vector<Entry>& entries, std::size_t begin, std::size_t middle,
                        int child) {
  const std::size_t first = middle - begin, second = entries.size() - middle;
  if (second > first || second == kLanes) pack(entries, middle, entries.size(), child + 1);
  if (entries.size() - begin > kLanes) pack(entries, begin, middle, child);
}

void WideBvh::pack(std::vector<Entry>& entries, std::size_t begin, std::size_t end, int node) {
  ensure(end - begin <= kLanes, "the entries fit into a block");
  Entry whole{{}, block_count(), false};
  Block& block = blocks_.emplace_back();
  block.node = node;
  for (std::size_t lane = 0; lane < end - begin; ++lane) {
    const auto& [bounds, content, is_item] = entries[begin + lane];
    for (int k = 0; k < 3; ++k)
      block.rows[k][lane] = bounds.low[k], block.rows[k + 3][lane] = bounds.high[k];
    block.content[lane] = content;
    (is_item ? block.items : block.blocks) |= 1u << lane;
    whole.bounds.add(bounds);
  }
  entries.insert(entries.erase(entries.begin() + begin, entries.begin() + end), whole);
}

}  // namespace wayup
