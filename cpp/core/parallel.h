// This file has the threads and their cancellation. No other file starts a thread.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>

namespace wayup {

/// This is thrown out of a kernel once the interrupt hook has asked it to stop.
struct Cancelled : std::exception {};

/// Installs the hook that says whether to stop. Only threads that entered a kernel call it.
void set_interrupt_hook(bool (*hook)());

/// Throws Cancelled if the work should stop. Costs one clock reading.
void checkpoint();

/// Calls checkpoint() at the first step and every 4096th, for loops whose steps are very short.
inline void checkpoint_at(std::size_t step) {
  constexpr std::size_t kInterval = 4096;
  if (step % kInterval == 0) checkpoint();
}

/// Limits the threads of kernels called from this thread, and returns the previous limit.
int set_thread_limit(int threads);

/// Calls body(begin, end) on consecutive ranges of `grain` items that cover [0, count).
///
/// The ranges do not depend on the number of threads, so results gathered per range and merged in
/// order are repeatable. Nested calls run serially. The first exception is rethrown.
void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& body);

template <class Body>
void parallel_for(std::size_t count, std::size_t grain, Body&& body) {
  parallel_ranges(count, grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
}

inline std::size_t range_count(std::size_t count, std::size_t grain) {
  return (count + grain - 1) / grain;
}

}  // namespace wayup
