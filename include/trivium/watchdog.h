#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "trivium/error.h"

namespace trivium {

/// What becomes of work that does not fit the memory limit.
struct SpillOptions {
  enum class When { Never, IfNeeded, Always };

  When when = When::IfNeeded;
  /// Where it goes on. If empty, in the system's temporary folder.
  std::string folder;
};

struct Limits {
  std::optional<double> seconds;
  /// If absent, 80% of what the machine or this process's control group has.
  std::optional<uint64_t> bytes;
  /// For a MemoryBudget.
  SpillOptions spill{};

  uint64_t bytesInForce() const;
};

/// Says what the process is working on, for the message about a limit: "while ...". The text must
/// last for good. Cheap enough to call for each row.
void noteActivity(const char* activity);
const char* currentActivity();

/// The bytes that the process has touched, but for mapped files.
uint64_t workingMemory();

/// Watches the clock and the memory of the process, from a thread of its own.
///
/// It asks the kernel, so it counts whatever any thread or library has really touched, and leaves
/// out mapped files, whose pages the system can evict.
class Watchdog {
 public:
  /// `onExcess` is called at most once, on the watching thread.
  Watchdog(const Limits& limits, std::function<void(const Error&)> onExcess);
  ~Watchdog();

 private:
  void watch(const Limits& limits);

  std::function<void(const Error&)> onExcess_;
  std::mutex mutex_;
  std::condition_variable dismissal_;
  bool isDismissed_ = false;
  std::thread thread_;
};

}  // namespace trivium
