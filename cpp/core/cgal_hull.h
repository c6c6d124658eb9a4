// A triangulated convex hull from CGAL, as a check that shares no search with our own.
#pragma once

#include "core/quickhull.h"

namespace wayup {

/// The points must span space. Of equal points, the first is named. It cannot be interrupted.
std::vector<HullTriangle> cgal_hull(const PointSet& points);

}  // namespace wayup
