#include "estimate/strength.h"

namespace wayup {
namespace {

/// Returns the least bending moment, about any axis, that causes a unit of stress.
double section_modulus(const std::vector<Contour>& contours) {
  const Vec3 origin = contours[0][0];
  double area = 0, xx = 0, xy = 0, yy = 0;
  Vec3 moment{0, 0, 0};
  for (const Contour& contour : contours) {
    for (std::size_t i = 1; i < contour.size(); ++i) {
      const Vec3 a = contour[i - 1] - origin, b = contour[i] - origin, sum = a + b;
      const double own = cross(a, b).z / 2;
      area += own, moment = moment + sum * (own / 3);
      xx += own * (a.x * a.x + b.x * b.x + sum.x * sum.x) / 12;
      xy += own * (a.x * a.y + b.x * b.y + sum.x * sum.y) / 12;
      yy += own * (a.y * a.y + b.y * b.y + sum.y * sum.y) / 12;
    }
  }
  if (!(area > 0)) return kInfinity;
  const Vec3 centre = flattened(moment / area);
  xx -= area * centre.x * centre.x, xy -= area * centre.x * centre.y;
  yy -= area * centre.y * centre.y;

  // The stress at a point is the moment times its offset under the inverse of the inertia tensor.
  double most = kTiny;
  for (const Contour& contour : contours) {
    for (const Vec3& point : contour) {
      const Vec3 p = point - origin - centre;
      most = std::max(most, std::hypot(yy * p.x - xy * p.y, xx * p.y - xy * p.x));
    }
  }
  return std::max(xx * yy - xy * xy, 0.0) / most;
}

}  // namespace

double least_strength(const Standing& part, const Connectivity& connectivity, int layers) {
  double least = kInfinity;
  for (const auto& contours : contours_of(part, connectivity, layers)) {
    if (contours.empty()) continue;
    const double level = contours[0][0].z;
    least = std::min(least, section_modulus(contours) / std::min(level, part.height - level));
  }
  return least < kInfinity ? least : 0;
}

}  // namespace wayup
