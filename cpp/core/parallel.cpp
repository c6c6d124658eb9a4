// Threads are started per call. OpenMP's and TBB's pools do not survive fork(), which Python
// programs use, and neither lets the calling thread poll for signals while it waits.
#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace wayup {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kPollInterval{50};

bool (*interrupt_hook)() = nullptr;
thread_local int thread_limit = std::max(1u, std::thread::hardware_concurrency());
thread_local const std::atomic<bool>* team_stop = nullptr;  // This is set inside a parallel call.
thread_local bool is_worker = false;
thread_local Clock::time_point next_poll;

class Team {
 public:
  /// Runs `task`; a failure is kept, and stops the other threads.
  template <class Task>
  void attempt(Task&& task) {
    team_stop = &stop_;
    try {
      task();
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      stop_ = true;
    }
    team_stop = nullptr;
  }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> stop_{false};
  std::mutex mutex_;
  std::exception_ptr failure_;
};

}  // namespace

void set_interrupt_hook(bool (*hook)()) { interrupt_hook = hook; }

int set_thread_limit(int threads) { return std::exchange(thread_limit, std::max(1, threads)); }

void checkpoint() {
  if (team_stop && team_stop->load(std::memory_order_relaxed)) throw Cancelled{};
  if (is_worker || !interrupt_hook) return;
  const auto now = Clock::now();
  if (now < next_poll) return;
  next_poll = now + kPollInterval;
  if (interrupt_hook()) throw Cancelled{};
}

void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& body) {
  std::atomic<std::size_t> next{0};
  const auto drain = [&] {
    for (std::size_t begin; (begin = next.fetch_add(grain)) < count;) {
      checkpoint();
      body(begin, std::min(count, begin + grain));
    }
  };
  const std::size_t threads = std::min<std::size_t>(thread_limit, range_count(count, grain));
  if (threads <= 1 || team_stop) return drain();

  Team team;
  std::vector<std::future<void>> workers;
  try {
    while (workers.size() + 1 < threads) {
      workers.push_back(std::async(std::launch::async, [&] {
        is_worker = true;
        team.attempt(drain);
      }));
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give: those that started share the work.
  }
  team.attempt(drain);
  for (auto& worker : workers) {
    while (worker.wait_for(kPollInterval) != std::future_status::ready) team.attempt(checkpoint);
  }
  team.rethrow();
}

}  // namespace wayup
