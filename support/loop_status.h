#pragma once

// Which pass each running loop is in, for the message about a limit or an interrupt.

#include <array>
#include <cstdint>
#include <string_view>

namespace trivium {

/// A copy of the label that lasts for good.
const char* lastingLabel(std::string_view label);
/// Passes count from 1, and 0 says that the loop has ended. `nesting` counts the loops around it.
void notePass(uint32_t nesting, const char* lastingLabel, uint64_t pass);

/// Such as ", in pass 7 of the loop at line 3", innermost first. Empty outside loops. A signal
/// handler may make one.
class LoopStatus {
 public:
  LoopStatus() noexcept;

  std::string_view text() const { return {text_.data(), length_}; }

 private:
  void append(std::string_view words);

  std::array<char, 512> text_{};
  size_t length_ = 0;
};

}  // namespace trivium
