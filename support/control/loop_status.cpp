#include "support/control/loop_status.h"

#include <atomic>
#include <charconv>
#include <mutex>
#include <set>
#include <string>

namespace trivium {

const char* lastingLabel(std::string_view label) {
  static std::mutex mutex;
  static auto& labels = *new std::set<std::string>();
  const std::lock_guard lock(mutex);
  return labels.emplace(label).first->c_str();
}

LoopPasses& latestLoopPasses() {
  static constinit LoopPasses passes;
  return passes;
}

LoopStatus::LoopStatus(const LoopPasses& passes) noexcept {
  const auto& levels = passes.levels;
  for (size_t nesting = levels.size(); nesting-- > 0;) {
    const uint64_t pass = levels[nesting].pass;
    if (pass == 0) continue;
    std::array<char, 20> digits{};
    append(length_ == 0 ? ", in pass " : ", within pass ");
    append({digits.data(), std::to_chars(digits.begin(), digits.end(), pass).ptr});
    append(" of the loop at ");
    append(levels[nesting].label.load());
  }
}

void LoopStatus::append(std::string_view words) {
  length_ += words.copy(text_.data() + length_, text_.size() - length_);
}

}  // namespace trivium
