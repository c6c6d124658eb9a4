// This is the paper's walk along one circle of the arrangement (its section 6.2), in linear memory.
#pragma once

#include "support/caps.h"

namespace wayup {

/// A window holds the directions within a chord of `radius` of `centre`. The default is the whole
/// sphere.
struct Window {
  Vec3 centre{0, 0, 1};
  double radius = 3;
};

/// Returns the lightest direction on the rim of cap `rim` within `window`, counting only `members`.
/// Exact caps offer only the points where rims cross, which is where a global minimum lies.
Lightest walk_rim(const Caps& caps, int rim, std::span<const int> members, const Window& window);

}  // namespace wayup
