// This file gives the directions in which each facet overhangs, as weighted open caps on the
// sphere.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "mesh/facet.h"
#include "support/rule.h"

namespace wayup {

/// Returns the weight or else 0, with no branch, which would be mispredicted for half of all caps.
inline double weight_if(bool holds, double weight) {
  return std::bit_cast<double>(std::bit_cast<std::int64_t>(weight) & -std::int64_t{holds});
}

/// Cap i holds the unit directions u with dot(normals[i], u) < -sine.
struct Caps {
  /// Caps are shrunk by this much, so that rims which meet but for rounding leave a gap. It is less
  /// than the rule's own slack, so that what is outside a cap is no overhang.
  static constexpr double kSlack = kClassSlack / 2;

  /// Makes one cap for each distinct facet normal. With `both_sides` each facet also gets the
  /// opposite cap, so that the least weight is where the most weight is parallel to the direction.
  Caps(std::span<const Vec3> vertices, std::span<const Facet> facets,
       std::span<const double> facet_weights, double sine, bool both_sides);

  int size() const { return static_cast<int>(normals.size()); }
  /// Returns the weight of those of `members` that hold a unit direction.
  double weight_at(const Vec3& direction, std::span<const int> members) const;

  double sine;
  bool is_symmetric;          ///< This says whether opposite directions weigh the same.
  double tie;                 ///< Weights closer than this, which is 1e-11 of the total, are equal.
  std::vector<Vec3> normals;  ///< These are in order, with the heaviest first.
  std::vector<double> weights;
  std::vector<int> all;
};

/// This is a direction and the weight of the caps that hold it.
struct Lightest {
  double weight = kInfinity;
  Vec3 direction{0, 0, 1};

  /// Takes `other` only if it is lighter by more than `tie`, so the first of equals stays.
  void offer(const Lightest& other, double tie) {
    if (other.weight < weight - tie) *this = other;
  }
};

}  // namespace wayup
