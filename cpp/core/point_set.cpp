#include "core/point_set.h"

namespace wayup {

PointSet::PointSet(std::span<const Vec3> points) : view_(points) {
  double largest = 0;
  for (const Vec3& p : points) largest = std::max(largest, max_norm(p));
  int exponent;
  std::frexp(largest, &exponent);
  scale_ = std::ldexp(1.0, std::min(-exponent, 1000));
}

PointSet::PointSet(std::vector<ExactPoint> points) : exact_(std::move(points)) {
  Rational largest = 0;
  for (const ExactPoint& p : exact_) {
    for (int k = 0; k < 3; ++k) largest = std::max<Rational>(largest, ::abs(p[k] - exact_[0][k]));
  }
  if (largest == 0) largest = 1;
  for (const ExactPoint& p : exact_) {
    const ExactPoint q = (p - exact_[0]) / largest;
    owned_.push_back({q.x.get_d(), q.y.get_d(), q.z.get_d()});
  }
  view_ = owned_;
}

PointSet PointSet::subset(std::span<const int> indices) const {
  PointSet part;
  part.scale_ = scale_;
  for (const int i : indices) {
    part.owned_.push_back(view_[i]);
    if (!exact_.empty()) part.exact_.push_back(exact_[i]);
  }
  part.view_ = part.owned_;
  return part;
}

bool PointSet::coincide(int a, int b) const {
  return exact_.empty() ? view_[a] == view_[b] : exact_[a] == exact_[b];
}

bool PointSet::collinear(int a, int b, int c) const {
  if (exact_.empty()) return wayup::collinear(view_[a], view_[b], view_[c]);
  return is_zero(cross(exact(Chord{a, b}), exact(Chord{a, c})));
}

int PointSet::unfiltered_triple_sign(Chord a, Chord b, Chord c) const {
  // Chords among three points lie in one plane.
  std::array ends{a.from, a.to, b.from, b.to, c.from, c.to};
  std::ranges::sort(ends);
  if (std::unique(ends.begin(), ends.end()) - ends.begin() <= 3) return 0;
  if (!exact_.empty()) return sgn(dot(cross(exact(a), exact(b)), exact(c)));
  return exact_triple_sign(view_[a.from], view_[a.to], view_[b.from], view_[b.to], view_[c.from],
                           view_[c.to]);
}

}  // namespace wayup
