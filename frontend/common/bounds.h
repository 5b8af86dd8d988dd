#pragma once

#include <cstdint>
#include <optional>

#include "frontend/common/reporter.h"

namespace trivium::frontend {

/// How often something repeats.
struct Bounds {
  uint64_t least = 0;
  std::optional<uint64_t> most;  ///< Absent: any number of times.

  /// What is left after `done` repetitions, which must not be more than `most`.
  Bounds after(uint64_t done) const {
    return {least > done ? least - done : 0, most ? std::optional(*most - done) : std::nullopt};
  }
};

/// The value of a string of digits. One too large to ever count up to reads as 2^63 - 1.
uint64_t countOf(std::string_view digits);

/// Returns `bounds` if they are in order.
Bounds checkedBounds(const Reporter& reporter, Span span, Bounds bounds);

}  // namespace trivium::frontend
