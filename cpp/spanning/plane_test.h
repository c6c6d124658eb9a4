// This file tests many planes exactly against spanning segments.
#pragma once

#include <vector>

#include "spanning/spanner.h"

namespace wayup {

/// This is the plane dot(normal, p) + offset = 0.
struct Plane {
  Vec3 normal;
  double offset;
};

/// Sets hits[i] to whether planes[i] touches a segment, for shells of segments that each span a
/// point set: shell s has segments [starts[s], starts[s + 1]). Returns false, with `hits` unusable,
/// if a plane is not finite or has no normal.
///
/// Within a shell a plane misses every segment exactly when all their ends are strictly on one
/// side. So ends are scanned in blocks until both sides are seen, skipping blocks by their boxes.
bool test_planes(std::span<const Segment> segments, std::span<const int> starts,
                 std::span<const Plane> planes, std::span<bool> hits);

}  // namespace wayup
