// This file gets a triangulated convex hull from CGAL, as a check that shares no search with our
// own.
#pragma once

#include "core/quickhull.h"

namespace wayup {

/// Says whether the points are doubles of moderate size. Any others would need a second kernel of
/// CGAL's, which is slow to compile.
bool suits_cgal(const PointSet& points);

/// The points must span space, and suit CGAL. Of equal points, the first is named. It cannot be
/// interrupted.
std::vector<HullTriangle> cgal_hull(const PointSet& points);

}  // namespace wayup
