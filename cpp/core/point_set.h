// This file has points with exact coordinates, doubles or rationals, behind one filtered predicate.
#pragma once

#include <span>
#include <vector>

#include "core/exact.h"
#include "core/predicates.h"

namespace wayup {

/// This is the vector from one point of a set to another.
struct Chord {
  int from, to;
};

class PointSet {
 public:
  /// Views `points`, which must be finite and outlive the set.
  explicit PointSet(std::span<const Vec3> points);
  explicit PointSet(std::vector<ExactPoint> points);
  PointSet(PointSet&&) = default;
  PointSet& operator=(PointSet&&) = default;

  PointSet subset(std::span<const int> indices) const;
  int size() const { return static_cast<int>(view_.size()); }

  /// Returns the point under a similarity that puts the whole set within [-1, 1]^3.
  Vec3 approximate(int i) const { return view_[i] * scale_; }
  Vec3 approximate(Chord c) const { return approximate(c.to) - approximate(c.from); }
  /// Bounds what approximating the points adds to a determinant of chords.
  double slack() const { return exact_.empty() ? kUnderflowError : kRationalSlack; }

  /// Returns the points themselves, or none if they are rationals.
  std::span<const Vec3> doubles() const { return exact_.empty() ? view_ : std::span<const Vec3>(); }
  ExactPoint exact(int i) const { return exact_.empty() ? to_exact(view_[i]) : exact_[i]; }
  ExactPoint exact(Chord c) const { return exact(c.to) - exact(c.from); }

  /// Returns the exact sign of det(a, b, c).
  int triple_sign(Chord a, Chord b, Chord c) const {
    const Vec3 u = approximate(a), v = approximate(b), w = approximate(c);
    const double determinant = dot(cross(u, v), w);
    const double error = kDeterminantError * dot(cross_permanent(u, v), abs(w)) + slack();
    if (std::abs(determinant) > error) return determinant > 0 ? 1 : -1;
    return unfiltered_triple_sign(a, b, c);
  }
  bool coincide(int a, int b) const;
  bool collinear(int a, int b, int c) const;

 private:
  // A rational is cut to within 2^-53, a chord's entry to 2^-52. Each of the nine entries has a
  // cofactor of at most 8, so a determinant moves by at most 72 * 2^-52 = 1.6e-14.
  static constexpr double kRationalSlack = 2e-14;

  PointSet() = default;
  int unfiltered_triple_sign(Chord a, Chord b, Chord c) const;

  std::vector<Vec3> owned_;
  std::span<const Vec3> view_;
  std::vector<ExactPoint> exact_;
  double scale_ = 1;
};

}  // namespace wayup
