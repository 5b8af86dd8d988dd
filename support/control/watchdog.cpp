#include "trivium/watchdog.h"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <fstream>

#include "support/control/control_group.h"
#include "support/control/loop_status.h"
#include "support/control/stopwatch.h"
#include "support/control/thread.h"

namespace trivium {
namespace {

/// Memory can grow by some megabytes in this time.
constexpr std::chrono::milliseconds kInterval(4);
/// What starting and compiling take whatever the data is, and so is no working memory.
constexpr uint64_t kIdleBytes = 4 << 20;

std::atomic<const char*> lastActivity = "starting";

uint64_t availableMemory() {
  const uint64_t bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min(bytes, memoryOfControlGroup().value_or(bytes));
}

Error excess(const std::string& limit, std::string_view flag) {
  return Error({.message = fmt::format("the {} was reached while {}{}", limit, lastActivity.load(),
                                       LoopStatus().text()),
                .help = fmt::format("raise it with `{}`", flag)},
               Failure::Limit);
}

}  // namespace

uint64_t Limits::bytesInForce() const { return bytes ? *bytes : availableMemory() / 5 * 4; }

void noteActivity(const char* activity) {
  if (lastActivity.load(std::memory_order_relaxed) != activity) lastActivity = activity;
}

uint64_t workingMemory() {
  uint64_t size = 0;
  uint64_t resident = 0;
  uint64_t ofFiles = 0;
  std::ifstream("/proc/self/statm") >> size >> resident >> ofFiles;
  return (resident - ofFiles) * sysconf(_SC_PAGESIZE);
}

const char* currentActivity() { return lastActivity; }

Watchdog::Watchdog(const Limits& limits, std::function<void(const Error&)> onExcess)
    : onExcess_(std::move(onExcess)), thread_(startThread([this, limits] { watch(limits); })) {}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    isDismissed_ = true;
  }
  dismissal_.notify_one();
  thread_.join();
}

void Watchdog::watch(const Limits& limits) {
  const Stopwatch stopwatch;
  const uint64_t bytes = limits.bytesInForce();
  std::unique_lock lock(mutex_);
  while (!dismissal_.wait_for(lock, kInterval, [&] { return isDismissed_; })) {
    if (limits.seconds && stopwatch.seconds() > *limits.seconds) {
      return onExcess_(
          excess(fmt::format("time limit of {:g} s", *limits.seconds), "--timeout SECONDS"));
    }
    if (const uint64_t used = workingMemory(); used - std::min(used, kIdleBytes) > bytes) {
      return onExcess_(
          excess(fmt::format("memory limit of {:g} MiB", static_cast<double>(bytes) / (1 << 20)),
                 "--memory-limit SIZE"));
    }
  }
}

}  // namespace trivium
