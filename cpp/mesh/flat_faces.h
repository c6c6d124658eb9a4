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

  /// Faces grow from the facets that `may_start` one, over those for which `is_free` is set.
  FlatFaces(const Solid& solid, const Connectivity& connectivity, std::span<const char> may_start,
            std::span<const char> is_free);

  /// This has the face that each facet is in, or kNone.
  std::vector<int> of_facet;
  std::vector<int> seeds;  ///< This has the largest facet of each face.
};

}  // namespace wayup
