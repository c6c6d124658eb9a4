// This is the one definition of a flat face, for printing, for milling and for clicks in the
// viewer.
#pragma once

#include <vector>

#include "mesh/connectivity.h"

namespace wayup {

/// Groups facets into connected flat faces. Each face grows from its largest facet, whose normal
/// is the one that rounding has tilted least, so a gently curved surface never counts as one face.
struct FlatFaces {
  static constexpr int kNone = -1;

  /// Only the facets for which `is_free` is set are grouped.
  FlatFaces(const Solid& solid, const Connectivity& connectivity, std::span<const char> is_free);

  /// This has the face that each facet is in, or kNone if it was not free.
  std::vector<int> of_facet;
  std::vector<int> seeds;  ///< This has the largest facet of each face.
};

}  // namespace wayup
