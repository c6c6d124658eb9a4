// This file has exact numbers, and directions held as integer vectors.
#pragma once

#include <gmpxx.h>

#include "core/vec.h"

namespace wayup {

using Integer = mpz_class;
using Rational = mpq_class;
using ExactPoint = Vec<Rational>;

/// This is a ray from the origin. In lowest terms, equal rays have equal coordinates.
using ExactDirection = Vec<Integer>;

inline ExactPoint to_exact(const Vec3& p) { return {p.x, p.y, p.z}; }

inline ExactDirection lowest_terms(const ExactDirection& d) {
  const Integer divisor = gcd(gcd(d.x, d.y), d.z);
  return divisor > 1 ? d / divisor : d;
}

inline ExactDirection to_direction(const ExactPoint& p) {
  const Integer scale = lcm(lcm(p.x.get_den(), p.y.get_den()), p.z.get_den());
  ExactDirection d;
  for (int k = 0; k < 3; ++k) d[k] = p[k].get_num() * (scale / p[k].get_den());
  return lowest_terms(d);
}

/// Returns the number of bits in the longest coordinate.
inline int bit_length(const ExactDirection& d) {
  std::size_t bits = 0;
  for (int k = 0; k < 3; ++k) bits = std::max(bits, mpz_sizeinbase(d[k].get_mpz_t(), 2));
  return static_cast<int>(bits);
}

/// Returns the unit vector along a non-zero direction, to a few ulps, whatever the size of its
/// integers.
inline Vec3 to_unit(const ExactDirection& d) {
  const int bits = bit_length(d);
  Vec3 v;
  for (int k = 0; k < 3; ++k) {
    // This is GMP's own type. Nothing else is a long, which has only 32 bits on Windows.
    long exponent;
    const double mantissa = mpz_get_d_2exp(&exponent, d[k].get_mpz_t());
    v[k] = std::ldexp(mantissa, static_cast<int>(std::max(exponent - bits, -2000L)));
  }
  return unit(v);
}

}  // namespace wayup
