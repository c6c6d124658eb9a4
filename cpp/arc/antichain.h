// Sets of regions of which none holds another, each with a stroke that touches it.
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
  std::size_t size() const { return strokes_.size(); }
  Set set(std::size_t k) const { return {bits_.data() + k * words_, words_}; }
  const Heading& stroke(std::size_t k) const { return strokes_[k]; }

  /// Whether a member holds all of `regions`.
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
  void add(Set regions, const Heading& stroke) {
    for (std::size_t k = size(); k-- > 0;) {
      if (!is_within(set(k), regions)) continue;
      swap(k, size() - 1);
      strokes_.pop_back(), bits_.resize(size() * words_);
    }
    append(regions, stroke);
  }

  Antichain holding(int region) const {
    Antichain part(region_count_);
    for (std::size_t k = 0; k < size(); ++k) {
      if (has(set(k), region)) part.append(set(k), stroke(k));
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
  void append(Set regions, const Heading& stroke) {
    bits_.insert(bits_.end(), regions.begin(), regions.end());
    strokes_.push_back(stroke);
  }
  void swap(std::size_t a, std::size_t b) {
    for (std::size_t w = 0; w < words_; ++w)
      std::swap(bits_[a * words_ + w], bits_[b * words_ + w]);
    std::swap(strokes_[a], strokes_[b]);
  }

  int region_count_;
  std::size_t words_;
  Bits bits_;
  std::vector<Heading> strokes_;
};

}  // namespace wayup
