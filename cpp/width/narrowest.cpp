#include "width/narrowest.h"

#include <set>
#include <tuple>

#include "core/invariant.h"
#include "core/parallel.h"

namespace wayup {
namespace {

constexpr double kSquareUnderflow = 1e-150;  // The square of a smaller length may be lost.
constexpr std::size_t kMaxPending = 1024;

/// Compares in an order that does not depend on how the hull numbers its facets and edges.
bool is_plainer(const Hull& hull, const AntipodalPair& a, const AntipodalPair& b) {
  const auto key = [&](const AntipodalPair& pair) {
    if (pair.has_facet) return std::tuple(0, std::ranges::min(hull.ring(pair.first)), 0, 0, 0);
    const Chord first = hull.edges[pair.first], second = hull.edges[pair.second];
    return std::tuple(1, first.from, first.to, second.from, second.to);
  };
  return key(a) < key(b);
}

}  // namespace

std::array<Chord, 3> Narrowest::chords(const AntipodalPair& pair) const {
  if (pair.has_facet) {
    const auto [first, second] = hull_.span(pair.first);
    return {first, second, {first.from, pair.second}};
  }
  const Chord a = hull_.edges[pair.first], b = hull_.edges[pair.second];
  return {a, b, {a.from, b.from}};
}

void Narrowest::offer(const AntipodalPair& pair) {
  const PointSet& points = hull_.vertices;
  const auto [a, b, c] = chords(pair);
  const Vec3 u = points.approximate(a), v = points.approximate(b), w = points.approximate(c);
  const Vec3 normal = cross(u, v), permanent = cross_permanent(u, v);
  // The distance is volume / base. The extra terms cover the roundings of the norm and the
  // division, and squares that underflow.
  const double volume = std::abs(dot(normal, w)), base = norm(normal);
  const double volume_error = 2 * kDeterminantError * dot(permanent, abs(w)) + points.slack();
  const double base_error =
      2 * kDeterminantError * norm(permanent) + points.slack() + kSquareUnderflow;
  const double least = (volume - volume_error) / (base + base_error);
  if (least > ceiling_) return;
  if (base > base_error)
    ceiling_ = std::min(ceiling_, (volume + volume_error) / (base - base_error));
  pending_.push_back({pair, least});
  if (pending_.size() < kMaxPending) return;
  std::erase_if(pending_, [&](const Pending& p) { return p.least > ceiling_; });
  if (pending_.size() > kMaxPending / 2) settle();
}

void Narrowest::merge(const Narrowest& other) {
  ceiling_ = std::min(ceiling_, other.ceiling_);
  for (const Pending& pending : other.pending_) offer(pending.pair);
  for (const auto& [direction, pair] : other.optima_) offer(pair);
}

/// Rationals cost ten times as much, and a round part has as many near ties as it has edges.
bool Narrowest::is_beaten(const AntipodalPair& pair) const {
  const std::span<const Vec3> p = hull_.vertices.doubles();
  if (p.empty() || optima_.empty()) return false;
  const auto distance = [&](const AntipodalPair& of) {
    const auto [a, b, c] = chords(of);
    return Distance{p[a.from], p[a.to], p[b.from], p[b.to], p[c.from], p[c.to]};
  };
  return is_further(distance(pair), distance(optima_.begin()->second));
}

void Narrowest::settle() {
  checkpoint();
  for (auto [pair, least] : pending_) {
    if (least > ceiling_ || is_beaten(pair)) continue;
    const auto [a, b, c] = chords(pair);
    const ExactPoint normal = cross(hull_.vertices.exact(a), hull_.vertices.exact(b));
    const Rational volume = dot(normal, hull_.vertices.exact(c));
    const Rational squared = volume * volume / dot(normal, normal);
    if (squared_ && squared > *squared_) continue;
    if (!squared_ || squared < *squared_) squared_ = squared, optima_.clear();
    ExactDirection axis = to_direction(normal);
    if ((axis.z != 0 ? axis.z : axis.y != 0 ? axis.y : axis.x) < 0) axis = -axis;
    if (!pair.has_facet && hull_.edges[pair.first].from > hull_.edges[pair.second].from)
      std::swap(pair.first, pair.second);
    AntipodalPair& witness = optima_.insert({axis, pair}).first->second;
    if (is_plainer(hull_, pair, witness)) witness = pair;
  }
  pending_.clear();
}

int Narrowest::first_antipode(int facet, int antipode) const {
  const auto [a, b] = hull_.span(facet);
  std::set<int> level{antipode};
  for (std::vector<int> open{antipode}; !open.empty();) {
    const int v = open.back();
    open.pop_back();
    for (const auto& link : hull_.around(v)) {
      if (hull_.vertices.triple_sign(a, b, {v, link.vertex}) == 0 &&
          level.insert(link.vertex).second) {
        open.push_back(link.vertex);
      }
    }
  }
  return *level.begin();
}

Width Narrowest::finish(std::int64_t edge_pairs) {
  settle();
  ensure(squared_.has_value(), "some antipodal pair was offered");
  Width width{*squared_, {}, edge_pairs};
  for (auto [direction, pair] : optima_) {
    if (pair.has_facet) pair.second = first_antipode(pair.first, pair.second);
    width.optima.push_back({direction, pair});
  }
  return width;
}

}  // namespace wayup
