#include "arc/maximal.h"

#include <atomic>
#include <boost/dynamic_bitset.hpp>
#include <chrono>

#include "arc/edge_search.h"
#include "core/parallel.h"

namespace wayup {
namespace {

constexpr Heading kAnywhere{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};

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

/// Ranks strokes by count, then by the earlier edge, so that racing threads agree on the winner.
class MostRegions : public Goal {
 public:
  MostRegions(std::atomic<long>& leader, long edge, long edges)
      : leader_(leader), edge_(edge), edges_(edges) {}

  bool wants(std::span<const int> regions) override { return rank(regions) > leader_; }
  void record(std::span<const int> regions, const Heading& from) override {
    best = from;
    for (long seen = leader_;
         seen < rank(regions) && !leader_.compare_exchange_weak(seen, rank(regions));) {
    }
  }

  Heading best = kAnywhere;

 private:
  long rank(std::span<const int> regions) const {
    return std::ssize(regions) * edges_ + edges_ - 1 - edge_;
  }

  std::atomic<long>& leader_;
  long edge_, edges_;
};

struct Member {
  boost::dynamic_bitset<> regions;
  Heading from;
};

/// Sets of which none holds another.
class Antichain : public Goal {
 public:
  explicit Antichain(int region_count) : probe_(region_count) {}

  bool wants(std::span<const int> regions) override {
    if (++questions > allowance) return false;
    probe_.reset();
    for (const int r : regions) probe_.set(r);
    return is_new(probe_);
  }
  void record(std::span<const int>, const Heading& from) override { add({probe_, from}); }

  bool is_new(const boost::dynamic_bitset<>& regions) {
    // Neighbouring patches are covered by the same few sets, so a hit moves to the back.
    const auto cover = std::find_if(members.rbegin(), members.rend(), [&](const Member& m) {
      return regions.is_subset_of(m.regions);
    });
    if (cover == members.rend()) return true;
    std::iter_swap(cover, members.rbegin() + (cover - members.rbegin()) / 4);
    return false;
  }
  void add(const Member& member) {
    std::erase_if(members, [&](const Member& m) { return m.regions.is_subset_of(member.regions); });
    members.push_back(member);
    recorded.push_back(member);
  }

  std::vector<Member> members, recorded;
  double questions = 0, allowance = kInfinity;  ///< Past its allowance it wants nothing more.

 private:
  boost::dynamic_bitset<> probe_;
};

}  // namespace

Reaches maximal_stroke(const Scene& scene, double seconds) {
  const long edges = std::ssize(scene.edges);
  const Timer timer(seconds);
  std::atomic<long> leader{0};
  std::atomic<bool> complete{true};
  std::vector<Heading> best(edges);
  parallel_for(edges, 1, [&](int e) {
    if (e > 0 && timer.has_expired()) return void(complete = false);
    MostRegions goal(leader, e, edges);
    search_edge(scene, e, goal);
    best[e] = goal.best;
  });
  const Heading from = edges ? best[edges - 1 - leader % edges] : kAnywhere;
  return {{{from, scene.touched(from)}}, complete, 0};
}

Reaches maximal_sets(const Scene& scene, double seconds, double effort) {
  constexpr std::size_t kWave = 8;  // Edges in a wave see only the sets of earlier waves.
  if (scene.edges.empty()) return maximal_stroke(scene, seconds);
  const Timer timer(seconds);
  Antichain all(scene.region_count());
  std::size_t first = 0;
  double spent = 0;
  for (; first < scene.edges.size() && spent <= effort && !timer.has_expired(); first += kWave) {
    std::vector<Antichain> wave(std::min(kWave, scene.edges.size() - first),
                                Antichain(scene.region_count()));
    parallel_for(wave.size(), 1, [&](std::size_t i) {
      const int edge = static_cast<int>(first + i);
      for (const Member& member : all.members) {
        if (member.regions[scene.region_of[edge]]) wave[i].members.push_back(member);
      }
      wave[i].allowance = effort - spent;
      search_edge(scene, edge, wave[i]);
    });
    for (const Antichain& chain : wave) {
      spent += chain.questions;
      for (auto member = chain.recorded.rbegin(); member != chain.recorded.rend(); ++member) {
        checkpoint();
        if (all.is_new(member->regions)) all.add(*member);
      }
    }
    all.recorded.clear();
  }
  Reaches reaches{{}, first >= scene.edges.size() && spent <= effort, spent};
  for (const Member& member : all.members) {
    Reach& reach = reaches.found.emplace_back(Reach{member.from, {}});
    for (int r = 0; r < scene.region_count(); ++r) {
      if (member.regions[r]) reach.regions.push_back(r);
    }
  }
  return reaches;
}

}  // namespace wayup
