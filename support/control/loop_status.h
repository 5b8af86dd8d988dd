#pragma once

// Which pass each running loop is in, for the message about a limit or an interrupt.

#include <array>
#include <cstdint>
#include <string_view>

#include "trivium/run_control.h"

namespace trivium {

/// A copy of the label that lasts for good.
const char* lastingLabel(std::string_view label);
/// Those of whichever run noted one last, for a watcher of the whole process.
LoopPasses& latestLoopPasses();

/// Such as ", in pass 7 of the loop at line 3", innermost first. Empty outside loops. A signal
/// handler may make one.
class LoopStatus {
 public:
  explicit LoopStatus(const LoopPasses& passes = latestLoopPasses()) noexcept;

  std::string_view text() const { return {text_.data(), length_}; }

 private:
  void append(std::string_view words);

  std::array<char, 512> text_{};
  size_t length_ = 0;
};

}  // namespace trivium
