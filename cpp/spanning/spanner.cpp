// Five points in space have an affine dependence, and its signs split them into two sets whose
// hulls meet (Radon). The smaller set is one point, which is then redundant, or a pair, whose
// segment meets the hull of the rest. With zero signs allowed, this covers the degenerate cases
// too.
#include "spanning/spanner.h"

#include "core/invariant.h"
#include "core/parallel.h"
#include "core/predicates.h"

namespace wayup {
namespace {

using Signs = std::array<int, 5>;

bool is_trivial(const Signs& signs) { return signs == Signs{}; }

/// Returns the signs of the coefficients of an affine dependence, by Cramer's rule.
Signs dependence(const std::array<Vec3, 5>& p) {
  Signs signs{orientation(p[1], p[2], p[3], p[4]), -orientation(p[0], p[2], p[3], p[4]),
              orientation(p[0], p[1], p[3], p[4]), -orientation(p[0], p[1], p[2], p[4]),
              orientation(p[0], p[1], p[2], p[3])};
  // If they all lie in one plane, four of them have a dependence there.
  for (int axis = 0; axis < 3 && is_trivial(signs); ++axis) {
    signs = {orientation_along(axis, p[1], p[2], p[3]), -orientation_along(axis, p[0], p[2], p[3]),
             orientation_along(axis, p[0], p[1], p[3]), -orientation_along(axis, p[0], p[1], p[2]),
             0};
  }
  if (!is_trivial(signs)) return signs;
  // The first four are on one line: of three, the middle one lies between the others.
  std::array order{0, 1, 2};
  std::sort(order.begin(), order.end(), [&](int a, int b) { return p[a] < p[b]; });
  signs[order[0]] = signs[order[2]] = 1, signs[order[1]] = -1;
  return signs;
}

}  // namespace

void Spanner::reduce(std::vector<Segment>& segments) {
  const Signs signs = dependence(kernel_);
  const auto count = [&](int sign) { return std::count(signs.begin(), signs.end(), sign); };
  const int fewer = count(1) <= count(-1) ? 1 : -1;
  ensure(count(fewer) == 1 || count(fewer) == 2, "a Radon partition has a point or a pair");
  Segment leaving;
  int left = 0;
  count_ = 0;
  for (int i = 0; i < 5; ++i)
    (signs[i] == fewer ? leaving[left++] : kernel_[count_++]) = kernel_[i];
  if (left == 2) segments.push_back(leaving);
}

void Spanner::add(std::span<const Vec3> points, std::vector<Segment>& segments) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    checkpoint_at(i);
    kernel_[count_++] = points[i];
    if (count_ == 5) reduce(segments);
  }
}

void Spanner::finish(std::vector<Segment>& segments) {
  if (count_ == 1) segments.push_back({kernel_[0], kernel_[0]});
  for (int i = 1; i < count_; ++i) segments.push_back({kernel_[i - 1], kernel_[i]});
  count_ = 0;
}

}  // namespace wayup
