// This file keeps the running minimum over antipodal pairs.
#pragma once

#include <map>
#include <optional>

#include "width/width.h"

namespace wayup {

/// Compares pairs in intervals, and settles only the near-ties exactly.
class Narrowest {
 public:
  /// Pairs known to be wider than `ceiling`, in the hull's approximate scale, are ignored.
  explicit Narrowest(const Hull& hull, double ceiling = kInfinity)
      : hull_(hull), ceiling_(ceiling) {}

  void offer(const AntipodalPair& pair);
  void merge(const Narrowest& other);
  double ceiling() const { return ceiling_; }
  /// The witness of each direction depends only on the hull, not on the order of the offers.
  Width finish(std::int64_t edge_pairs);

 private:
  struct Pending {
    AntipodalPair pair;
    double least;
  };
  /// The planes are parallel to the first two chords, and the third joins them.
  std::array<Chord, 3> chords(const AntipodalPair& pair) const;
  bool is_beaten(const AntipodalPair& pair) const;
  void settle();
  int first_antipode(int facet, int antipode) const;

  const Hull& hull_;
  double ceiling_;
  std::vector<Pending> pending_;
  std::optional<Rational> squared_;
  std::map<ExactDirection, AntipodalPair> optima_;
};

}  // namespace wayup
