// This file finds spanning line segments in one pass (Chung, Chang and Woo, "A linear-time,
// constant-space algorithm for computing the spanning line segments in three dimensions").
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/vec.h"

namespace wayup {

using Segment = std::array<Vec3, 2>;

/// Takes points and emits segments, such that for N points in all:
///  1. every segment joins input points, and every vertex of their hull is an end;
///  2. a plane meets the hull exactly when it meets a segment;
///  3. there are at most N / 2 + 1 segments.
/// It holds five points at most. Points may be coplanar, collinear, repeated or interior.
class Spanner {
 public:
  void add(std::span<const Vec3> points, std::vector<Segment>& segments);
  /// Emits the last segments, and leaves the spanner empty.
  void finish(std::vector<Segment>& segments);

 private:
  void reduce(std::vector<Segment>& segments);

  std::array<Vec3, 5> kernel_;
  int count_ = 0;
};

}  // namespace wayup
