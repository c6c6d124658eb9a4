// This file finds the cylinders of a mesh that does not name them.
#pragma once

#include "mesh/connectivity.h"
#include "milling/cylinder.h"

namespace wayup {

struct CylinderPatch {
  Cylinder cylinder;
  std::vector<int> facets;
};

/// Returns connected sets of the facets that are `is_free`, whose corners lie on one cylinder.
std::vector<CylinderPatch> find_cylinders(const Solid& solid, const Connectivity& connectivity,
                                          std::vector<char> is_free);

/// Returns the radians about the axis that the facets cover together, and the most that one of them
/// does.
std::pair<double, double> turn_of(const Solid& solid, const CylinderPatch& patch);

/// Returns each corner of the facets, once.
std::vector<Vec3> corners_of(const Solid& solid, std::span<const int> facets);

}  // namespace wayup
