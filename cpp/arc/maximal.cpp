#include "arc/maximal.h"

#include <atomic>
#include <chrono>
#include <optional>

#include "arc/antichain.h"
#include "arc/edge_search.h"
#include "core/parallel.h"

namespace wayup {
namespace {

constexpr TangentFrame kAnywhere{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};

class Timer {
 public:
  explicit Timer(double seconds) : seconds_(seconds) {}
  bool has_expired() const {
    return std::chrono::duration<double>(Clock::now() - start_).count() > seconds_;
  }

 private:
  using Clock = std::chrono::steady_clock;
  double seconds_;
  Clock::time_point start_ = Clock::now();
};

/// Keeps the first arc that touches the most regions, if that is more than `count`.
class MostRegions : public Goal {
 public:
  MostRegions(std::int64_t count, const TangentFrame& best) : count(count), best(best) {}

  bool wants(std::span<const int> regions) override { return std::ssize(regions) > count; }
  void record(std::span<const int> regions, const TangentFrame& from) override {
    count = std::ssize(regions), best = from;
  }

  std::int64_t count;
  TangentFrame best;
};

/// Keeps the arcs whose sets lie within no other's, until its allowance or its time runs out.
class NewSets : public Goal {
 public:
  NewSets(Antichain known, const Timer& timer, double allowance)
      : found(known.region_count()),
        known_(std::move(known)),
        probe_(known_.empty_set()),
        timer_(timer),
        allowance_(allowance) {}

  bool wants(std::span<const int> regions) override {
    ++questions_;
    gave_up |= effort() > allowance_ || (questions_ % 256 == 0 && timer_.has_expired());
    if (gave_up) return false;
    std::fill(probe_.begin(), probe_.end(), 0);
    for (const int r : regions) probe_[r / 64] |= 1ULL << r % 64;
    return !known_.covers(probe_);
  }
  void record(std::span<const int>, const TangentFrame& from) override {
    known_.add(probe_, from);
    found.add(probe_, from);
  }

  void count_tests(double tests) override { tests_ += tests; }

  /// Effort is the number of questions asked. On rounded regions one question can take very many
  /// tests, and then those count instead.
  double effort() const {
    return std::max(static_cast<double>(questions_), tests_ / kTestsPerQuestion);
  }

  Antichain found;
  bool gave_up = false;

 private:
  static constexpr double kTestsPerQuestion = 400;

  std::int64_t questions_ = 0;
  double tests_ = 0;
  Antichain known_;
  Antichain::Bits probe_;
  const Timer& timer_;
  double allowance_;
};

}  // namespace

TouchingArcs maximal_arc(const ArcScene& scene, double seconds) {
  // Edges go in waves, and see only the best of earlier waves, whatever the thread count.
  constexpr std::size_t kWidestWave = 256;
  const Timer timer(seconds);
  MostRegions leader(0, kAnywhere);
  std::atomic<bool> complete{true};
  for (std::size_t first = 0, size = 1; first < scene.edges.size() && complete;
       first += size, size = std::min(2 * size, kWidestWave)) {
    std::vector<MostRegions> wave(std::min(size, scene.edges.size() - first), leader);
    parallel_for(wave.size(), 1, [&](std::size_t i) {
      if (first > 0 && timer.has_expired()) return void(complete = false);
      search_edge(scene, static_cast<int>(first + i), wave[i]);
    });
    for (const MostRegions& goal : wave) {
      if (goal.count > leader.count) leader = goal;
    }
  }
  return {{{leader.best, scene.touched(leader.best)}}, complete, 0};
}

TouchingArcs maximal_sets(const ArcScene& scene, double seconds, double effort) {
  constexpr std::size_t kWave = 8;  // Edges in a wave see only the sets of earlier waves.
  if (scene.edges.empty()) return maximal_arc(scene, seconds);
  const Timer timer(seconds);
  Antichain all(scene.region_count());
  TouchingArcs result{{}, true, 0};
  for (std::size_t first = 0; first < scene.edges.size() && result.complete; first += kWave) {
    std::vector<std::optional<NewSets>> wave(std::min(kWave, scene.edges.size() - first));
    parallel_for(wave.size(), 1, [&](std::size_t i) {
      const int edge = static_cast<int>(first + i);
      search_edge(
          scene, edge,
          wave[i].emplace(all.holding(scene.region_of[edge]), timer, effort - result.effort));
    });
    for (const auto& goal : wave) {
      result.effort += goal->effort();
      result.complete &= !goal->gave_up;
      for (std::size_t k = 0; k < goal->found.size() && !timer.has_expired(); ++k) {
        checkpoint();
        if (!all.covers(goal->found.set(k))) all.add(goal->found.set(k), goal->found.arc(k));
      }
    }
    result.complete &= !timer.has_expired();
  }
  for (std::size_t k = 0; k < all.size(); ++k) {
    TouchingArc& touching = result.found.emplace_back(TouchingArc{all.arc(k), {}});
    for (int r = 0; r < scene.region_count(); ++r) {
      if (Antichain::has(all.set(k), r)) touching.regions.push_back(r);
    }
  }
  return result;
}

}  // namespace wayup
