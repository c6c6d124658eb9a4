// This file decimates a mesh to far fewer facets, for searches that need only estimates.
#pragma once

#include <vector>

#include "mesh/facet.h"

namespace wayup {

struct DecimatedMesh {
  std::vector<Vec3> vertices;
  std::vector<Facet> facets;
};

/// Merges the vertices that edges join within each cube of a grid, at their mean.
///
/// No point moves by more than a cube's diagonal. The two sides of a thin wall stay apart, and a
/// watertight surface stays so, though it may not stay manifold. Decimation by quadrics would be
/// truer, but takes longer than the search that this is for.
DecimatedMesh decimate(std::span<const Vec3> vertices, std::span<const Facet> facets, double cube);

}  // namespace wayup
