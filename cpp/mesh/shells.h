// This file tells inside from outside: which shells are bodies, which are voids, and which nest.
#pragma once

#include <vector>

#include "mesh/repair.h"

namespace wayup {

/// This groups facets into consistently wound patches.
struct Patches {
  std::vector<int> facets, starts;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  std::span<const int> operator[](int p) const {
    return {facets.data() + starts[p], facets.data() + starts[p + 1]};
  }
};

/// Flips inside-out shells, keeps real voids, and fills in the shell counts of `report`.
///
/// A watertight shell in the open must enclose a positive volume. One within a body is a void if
/// its volume is negative or that body was inside out. Open patches turn together, if their total
/// volume is negative, since one alone may rightly be concave.
void flip_shells_outward(std::span<const Vec3> vertices, std::span<Facet> facets,
                         const Patches& patches, RepairReport& report);

}  // namespace wayup
