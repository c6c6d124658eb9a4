#include "support/caps.h"

#include <numeric>

#include "core/parallel.h"

namespace wayup {
namespace {

// Sums in another order differ by up to this fraction of the total weight.
constexpr double kTie = 1e-11;

/// Sums the weights of equal normals, and orders the result heaviest first.
void merge_equal(std::vector<std::pair<Vec3, double>>& entries, bool both_sides) {
  for (std::size_t i = 0, count = entries.size(); both_sides && i < count; ++i) {
    entries.push_back({-entries[i].first, entries[i].second});
  }
  std::sort(entries.begin(), entries.end(), [](auto& a, auto& b) { return a.first < b.first; });
  checkpoint();
  std::vector<std::pair<Vec3, double>> merged;
  for (auto& entry : entries) {
    if (merged.empty() || merged.back().first != entry.first) {
      merged.push_back(std::move(entry));
    } else {
      merged.back().second += entry.second;
    }
  }
  std::stable_sort(merged.begin(), merged.end(),
                   [](auto& a, auto& b) { return a.second > b.second; });
  entries = std::move(merged);
}

}  // namespace

Caps::Caps(std::span<const Vec3> vertices, std::span<const Facet> facets,
           std::span<const double> facet_weights, double sine, bool both_sides)
    : sine(sine), is_symmetric(both_sides) {
  ensure_indices(facets, vertices.size());
  ensure(facet_weights.size() == facets.size(), "each facet has a weight");
  std::vector<std::pair<Vec3, double>> rounded;
  for (std::size_t f = 0; f < facets.size(); ++f) {
    checkpoint_at(f);
    const Triangle t = corners(vertices, facets[f]);
    if (norm(area_vector(t)) > 0) rounded.push_back({unit(area_vector(t)), facet_weights[f]});
  }
  merge_equal(rounded, both_sides);
  for (const auto& [normal, weight] : rounded) normals.push_back(normal), weights.push_back(weight);
  tie = kTie * std::accumulate(weights.begin(), weights.end(), 0.0);
  all.resize(normals.size());
  std::iota(all.begin(), all.end(), 0);
}

double Caps::weight_at(const Vec3& direction, std::span<const int> members) const {
  double sum = 0;
  for (const int i : members)
    sum += weight_if(dot(normals[i], direction) < -sine - kSlack, weights[i]);
  return sum;
}

}  // namespace wayup
