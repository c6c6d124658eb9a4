#include "milling/cylinder.h"

#include <array>

namespace wayup {
namespace {

constexpr int kMostSteps = 8;
// The fit has settled once a step tilts the axis by fewer radians than this.
constexpr double kSettled = 1e-9;
// A pivot below this fraction of its first value means that the points do not fix the fit.
constexpr double kSingular = 1e-13;

/// These are the normal equations of a small linear least-squares problem.
template <int N>
class LeastSquares {
 public:
  void add(const std::array<double, N>& row, double value) {
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j < N; ++j) matrix_[i][j] += row[i] * row[j];
      values_[i] += row[i] * value;
    }
  }
  std::optional<std::array<double, N>> solve() const {
    auto a = matrix_;
    auto x = values_;
    for (int k = 0; k < N; ++k) {
      if (!(a[k][k] > kSingular * matrix_[k][k])) return std::nullopt;
      for (int i = 0; i < N; ++i) {
        const double factor = i == k ? 0 : a[i][k] / a[k][k];
        for (int j = k; j < N; ++j) a[i][j] -= factor * a[k][j];
        x[i] -= factor * x[k];
      }
    }
    for (int k = 0; k < N; ++k) x[k] /= a[k][k];
    return x;
  }

 private:
  std::array<std::array<double, N>, N> matrix_{};
  std::array<double, N> values_{};
};

Vec3 mean(std::span<const Vec3> points) {
  Vec3 sum{0, 0, 0};
  for (const Vec3& p : points) sum = sum + p;
  return sum / static_cast<double>(points.size());
}

}  // namespace

std::optional<Cylinder> fit_about(std::span<const Vec3> points, const Vec3& axis) {
  // x^2 + y^2 = 2ax + 2by + c is linear in the centre (a, b) and in c.
  const Frame frame = Frame::around(axis);
  const Vec3 middle = mean(points);
  LeastSquares<3> fit;
  for (const Vec3& point : points) {
    const Vec3 p = flattened(frame.local(point - middle));
    fit.add({2 * p.x, 2 * p.y, 1}, dot(p, p));
  }
  const auto found = fit.solve();
  if (!found) return std::nullopt;
  const auto [a, b, c] = *found;
  return Cylinder{middle + frame.world({a, b, 0}), axis, std::sqrt(a * a + b * b + c)};
}

std::optional<Cylinder> refine(std::span<const Vec3> points, Cylinder guess) {
  const Vec3 middle = mean(points);
  for (int step = 0; step < kMostSteps; ++step) {
    const Frame frame = Frame::around(guess.axis);
    guess.point = middle - guess.radial(middle);
    LeastSquares<5> fit;
    for (const Vec3& point : points) {
      const Vec3 p = frame.local(point - guess.point);
      const double radius = norm(flattened(p)), x = p.x / radius, y = p.y / radius;
      fit.add({x, y, x * p.z, y * p.z, 1}, radius - guess.radius);
    }
    const auto found = fit.solve();
    if (!found) return std::nullopt;
    const auto [shift_x, shift_y, tilt_x, tilt_y, growth] = *found;
    guess = {guess.point + frame.world({shift_x, shift_y, 0}),
             unit(frame.world({tilt_x, tilt_y, 1})), guess.radius + growth};
    if (std::abs(tilt_x) + std::abs(tilt_y) < kSettled) break;
  }
  return guess.radius > 0 ? std::optional(guess) : std::nullopt;
}

}  // namespace wayup
