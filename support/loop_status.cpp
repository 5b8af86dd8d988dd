#include "support/loop_status.h"

#include <atomic>
#include <charconv>
#include <mutex>
#include <set>
#include <string>

namespace trivium {
namespace {

struct Level {
  std::atomic<const char*> label = "";
  std::atomic<uint64_t> pass = 0;
};

/// Loops that nest deeper go unmentioned.
std::array<Level, 8> levels;

}  // namespace

const char* lastingLabel(std::string_view label) {
  static std::mutex mutex;
  static auto& labels = *new std::set<std::string>();
  const std::lock_guard lock(mutex);
  return labels.emplace(label).first->c_str();
}

void notePass(uint32_t nesting, const char* lastingLabel, uint64_t pass) {
  if (nesting >= levels.size()) return;
  levels[nesting].label.store(lastingLabel, std::memory_order_release);
  levels[nesting].pass.store(pass, std::memory_order_release);
}

LoopStatus::LoopStatus() noexcept {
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
