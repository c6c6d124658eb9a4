// This file finds how well the weakest layer of a pose resists bending.
#pragma once

#include "estimate/contours.h"

namespace wayup {

/// Returns the least, over `layers` even layers, of the section modulus about the weakest axis over
/// the lever to the nearer end. Separate pieces of a layer count as one, and empty layers not at
/// all.
double least_strength(const Standing& part, const Connectivity& connectivity, int layers);

}  // namespace wayup
