#include "printability/sections.h"

#include <numeric>

#include "core/parallel.h"

namespace wayup {
namespace {

constexpr int kLayers = 512, kSublayers = 128;
constexpr std::size_t kMostRefined = 24;
constexpr double kAccuracy = 0.004;  // A layer that cannot beat the peak by this fraction is left.
// Up to this many levels are filled one by one. That also keeps the coefficients of nearly level
// facets, which are huge, out of the running sums.
constexpr int kFewLevels = 3;

/// A ramp stands for a facet by the heights of its corners, ascending, and its area seen from
/// below.
struct Ramp {
  double low, middle, high, area;
};

class Heights {
 public:
  Heights(const Solid& solid, const Vec3& up) : solid_(solid), up_(up) {
    ensure(is_unit(up), "up is a unit vector");
    of_vertex_.reserve(solid.vertices.size());
    for (const Vec3& p : solid.vertices) {
      of_vertex_.push_back(dot(p, up));
      bottom = std::min(bottom, of_vertex_.back()), top = std::max(top, of_vertex_.back());
    }
  }
  Ramp ramp(int f) const {
    const auto [i, j, k] = solid_.facets[f];
    const double a = of_vertex_[i], b = of_vertex_[j], c = of_vertex_[k];
    const double low = std::min(a, b), high = std::max(a, b);
    return {std::min(low, c), std::max(low, std::min(high, c)), std::max(high, c),
            -dot(solid_.normals[f], up_) * solid_.areas[f]};
  }

  double bottom = kInfinity, top = -kInfinity;

 private:
  const Solid& solid_;
  Vec3 up_;
  std::vector<double> of_vertex_;
};

/// This sums the area of some ramps below each of the levels first + i * step, and then all their
/// area.
class AreaBelow {
 public:
  AreaBelow(double first, double step, int count)
      : first_(first), scale_(1 / step), count_(count), direct_(count + 1), changes_(count + 1) {}

  void add(const Ramp& ramp) {
    const double low = place(ramp.low), middle = place(ramp.middle), high = place(ramp.high);
    const int from = next_level(low), above = next_level(high);
    if (from == above) {
      changes_[above].z += ramp.area;
      return;
    }
    const int bend = next_level(middle);
    if (from < bend) add_parabola(from, bend, low, ramp.area / ((middle - low) * (high - low)));
    if (bend < above)
      add_parabola(bend, above, high, -ramp.area / ((high - middle) * (high - low)));
    changes_[bend].z += ramp.area;
  }

  std::vector<double> sums() const {
    std::vector<double> areas = direct_;
    Vec3 terms{0, 0, 0};
    for (int i = 0; i <= count_; ++i) {
      terms = terms + changes_[i];
      areas[i] += (terms.x * i + terms.y) * i + terms.z;
    }
    return areas;
  }

 private:
  double place(double height) const { return (height - first_) * scale_; }
  int next_level(double place) const {
    return static_cast<int>(std::clamp(place + 1, 0.0, static_cast<double>(count_)));
  }
  /// Adds factor * (i - root)^2 to the levels in [begin, end).
  void add_parabola(int begin, int end, double root, double factor) {
    if (end - begin <= kFewLevels) {
      for (int i = begin; i < end; ++i) direct_[i] += factor * (i - root) * (i - root);
      return;
    }
    const Vec3 terms = Vec3{1, -2 * root, root * root} * factor;
    changes_[begin] = changes_[begin] + terms, changes_[end] = changes_[end] - terms;
  }

  double first_, scale_;
  int count_;
  std::vector<double> direct_;
  std::vector<Vec3> changes_;  // These are the changes to the coefficients of i^2, i and 1.
};

/// A mesh with no underside faces up more than down. The difference is its missing floor.
double missing_floor(double net_area) { return std::max(0.0, -net_area); }

}  // namespace

std::vector<double> section_areas(const Solid& solid, const Vec3& up, int count) {
  const Heights heights(solid, up);
  const double step = (heights.top - heights.bottom) / count;
  if (!(step > kTiny)) return std::vector<double>(count);
  AreaBelow below(heights.bottom + step / 2, step, count);
  for (int f = 0; f < solid.facet_count(); ++f) below.add(heights.ramp(f));
  std::vector<double> areas = below.sums();
  const double floor = missing_floor(areas.back());
  areas.pop_back();
  for (double& area : areas) area = std::max(0.0, area + floor);
  return areas;
}

double peak_section(const Solid& solid, const Vec3& up) {
  const Heights heights(solid, up);
  const double step = (heights.top - heights.bottom) / (kLayers - 1);
  if (!(step > kTiny)) return 0;

  // Sample the planes between layers. The first is below the part, and the last above it. They are
  // out of step with it, so as not to lie in a face at a round fraction of its height.
  const double first = heights.bottom - step / std::numbers::e;
  AreaBelow facing[2] = {{first, step, kLayers + 1}, {first, step, kLayers + 1}};
  for (int f = 0; f < solid.facet_count(); ++f) {
    const Ramp ramp = heights.ramp(f);
    facing[ramp.area < 0].add(ramp);
  }
  const std::vector<double> gained = facing[0].sums(), lost = facing[1].sums();
  double peak = 0;
  for (int i = 0; i <= kLayers; ++i) peak = std::max(peak, gained[i] + lost[i]);
  checkpoint();

  // Within a layer, the area is at most that with all of its gains and none of its losses.
  std::vector<std::pair<double, int>> hopeful;
  for (int i = 0; i < kLayers; ++i) {
    const double most = gained[i + 1] + lost[i];
    if (most > peak * (1 + kAccuracy)) hopeful.push_back({-most, i});
  }
  std::sort(hopeful.begin(), hopeful.end());
  hopeful.resize(std::min(hopeful.size(), kMostRefined));
  std::sort(hopeful.begin(), hopeful.end(), [](auto& a, auto& b) { return a.second < b.second; });

  // Sample those layers finely, from the facets that reach into each.
  std::vector<AreaBelow> fine;
  std::vector<int> next_fine(kLayers + 1, static_cast<int>(hopeful.size()));
  for (const auto& [most, layer] : hopeful) {
    for (int i = layer; i >= 0 && next_fine[i] > std::ssize(fine); --i)
      next_fine[i] = std::ssize(fine);
    fine.emplace_back(first + layer * step, step / kSublayers, kSublayers);
  }
  for (int f = 0; f < solid.facet_count() && !fine.empty(); ++f) {
    const Ramp ramp = heights.ramp(f);
    const int lowest = static_cast<int>((ramp.low - first) / step);
    for (std::size_t k = next_fine[lowest]; k < fine.size(); ++k) {
      if (first + hopeful[k].second * step > ramp.high) break;
      fine[k].add(ramp);
    }
  }
  for (std::size_t k = 0; k < fine.size(); ++k) {
    const std::vector<double> areas = fine[k].sums();
    const int layer = hopeful[k].second;
    // A floor and a ceiling at one level may overlap by rounding, which shows in one sample alone.
    for (int i = 1; i < kSublayers; ++i) {
      peak =
          std::max(peak, gained[layer] + lost[layer] + std::min(areas[i - 1], areas[i]) - areas[0]);
    }
  }
  return peak + missing_floor(gained.back() + lost.back());
}

}  // namespace wayup
