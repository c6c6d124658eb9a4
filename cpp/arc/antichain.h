// Sets of regions of which none holds another, each with an arc that touches it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "arc/space.h"

namespace wayup {

/// The sets are rows of bits in one array, since scanning them is most of a cover's time.
class Antichain {
 public:
  using Bits = std::vector<std::uint64_t>;
  using Set = std::span<const std::uint64_t>;

  explicit Antichain(int region_count)
      : region_count_(region_count), words_(region_count / 64 + 1) {}

  static bool has(Set set, int region) { return set[region / 64] >> region % 64 & 1; }
  int region_count() const { return region_count_; }
  Bits empty_set() const { return Bits(words_); }
  std::size_t size() const { return arcs_.size(); }
  Set set(std::size_t k) const { return {bits_.data() + k * words_, words_}; }
  const TangentFrame& arc(std::size_t k) const { return arcs_[k]; }

  /// Says whether a member holds all of `regions`.
  bool covers(Set regions) {
    for (std::size_t k = size(); k-- > 0;) {
      if (!is_within(regions, set(k))) continue;
      // Neighbouring patches are covered by the same few sets, so a hit moves towards the back.
      swap(k, size() - 1 - (size() - 1 - k) / 8);
      return true;
    }
    return false;
  }

  /// `regions` must not be covered. The members that it holds are dropped.
  void add(Set regions, const TangentFrame& arc) {
    for (std::size_t k = size(); k-- > 0;) {
      if (!is_within(set(k), regions)) continue;
      swap(k, size() - 1);
      arcs_.pop_back(), bits_.resize(size() * words_);
    }
    append(regions, arc);
  }

  Antichain holding(int region) const {
    Antichain part(region_count_);
    for (std::size_t k = 0; k < size(); ++k) {
      if (has(set(k), region)) part.append(set(k), arc(k));
    }
    return part;
  }

 private:
  static bool is_within(Set a, Set b) {
    for (std::size_t w = 0; w < a.size(); ++w) {
      if (a[w] & ~b[w]) return false;
    }
    return true;
  }
  void append(Set regions, const TangentFrame& arc) {
    bits_.insert(bits_.end(), regions.begin(), regions.end());
    arcs_.push_back(arc);
  }
  void swap(std::size_t a, std::size_t b) {
    for (std::size_t w = 0; w < words_; ++w)
      std::swap(bits_[a * words_ + w], bits_[b * words_ + w]);
    std::swap(arcs_[a], arcs_[b]);
  }

  int region_count_;
  std::size_t words_;
  Bits bits_;
  std::vector<TangentFrame> arcs_;
};

}  // namespace wayup
