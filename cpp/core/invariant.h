// These checks stay on in release builds. They are for faults in wayup, since Python has checked
// the input.
#pragma once

#include <stdexcept>
#include <string>

namespace wayup {

/// This reaches Python as a RuntimeError.
struct BrokenInvariant : std::runtime_error {
  explicit BrokenInvariant(const char* expected)
      : std::runtime_error(std::string("internal error: it should hold that ") + expected) {}
};

/// Raises unless the condition holds. Keep it out of the innermost loops.
inline void ensure(bool holds, const char* expected) {
  if (!holds) [[unlikely]] {
    throw BrokenInvariant(expected);
  }
}

}  // namespace wayup
