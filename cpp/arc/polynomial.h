// This file finds the real roots of quartics in an interval. Closed forms lose the double roots
// that matter here.
#pragma once

#include <array>
#include <boost/container/static_vector.hpp>

namespace wayup {

/// These are the coefficients, with the lowest power first.
struct Quartic {
  std::array<double, 5> c{};

  double operator()(double x) const {
    return c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * c[4])));
  }
  Quartic derivative() const { return {{c[1], 2 * c[2], 3 * c[3], 4 * c[4], 0}}; }

  friend Quartic operator+(Quartic a, const Quartic& b) {
    for (int i = 0; i < 5; ++i) a.c[i] += b.c[i];
    return a;
  }
  friend Quartic operator*(Quartic a, double s) {
    for (double& coefficient : a.c) coefficient *= s;
    return a;
  }
  /// The degrees must add up to four at most.
  friend Quartic operator*(const Quartic& a, const Quartic& b) {
    Quartic product;
    for (int i = 0; i < 5; ++i) {
      for (int j = 0; i + j < 5; ++j) product.c[i + j] += a.c[i] * b.c[j];
    }
    return product;
  }
};

using Roots = boost::container::static_vector<double, 8>;

/// Returns the points of [low, high] where `p` changes sign, ascending, by bisection between its
/// turns.
inline Roots sign_changes(const Quartic& p, double low, double high, int degree = 4) {
  Roots roots, turns = degree > 1 ? sign_changes(p.derivative(), low, high, degree - 1) : Roots{};
  turns.push_back(high);
  for (const double turn : turns) {
    double a = low, b = turn;
    if (const bool starts_below = p(a) < 0; starts_below != (p(b) < 0)) {
      for (int step = 0; step < 52; ++step)
        ((p((a + b) / 2) < 0) == starts_below ? a : b) = (a + b) / 2;
      roots.push_back(a);
    }
    low = turn;
  }
  return roots;
}

}  // namespace wayup
