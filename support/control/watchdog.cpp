#include "trivium/watchdog.h"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <fstream>

#include "support/control/control_group.h"
#include "support/control/loop_status.h"
#include "support/control/memory_context.h"
#include "support/control/stopwatch.h"
#include "support/control/thread.h"

namespace trivium {
namespace {

/// Memory can grow by some megabytes in this time.
constexpr std::chrono::milliseconds kInterval(4);
/// What starting and compiling take whatever the data is, and so is no working memory.
constexpr uint64_t kIdleBytes = 4 << 20;

std::atomic<const char*> lastActivity = "starting";
std::atomic<const char*> lastRecursion = nullptr;

uint64_t availableMemory() {
  const uint64_t bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min(bytes, memoryOfControlGroup().value_or(bytes));
}

Error excess(const std::string& limit, std::string_view flag, std::string_view more = "") {
  return Error({.message = fmt::format("the {} was reached while {}{}", limit, lastActivity.load(),
                                       LoopStatus().text()),
                .help = fmt::format("raise it with `{}`{}", flag, more)},
               Failure::Limit);
}

}  // namespace

uint64_t Limits::bytesInForce() const { return bytes ? *bytes : availableMemory() / 5 * 4; }

void noteActivity(const char* activity) {
  if (lastActivity.load(std::memory_order_relaxed) != activity) lastActivity = activity;
}

void noteRecursion(const char* activity) {
  noteActivity(activity);
  if (lastRecursion.load(std::memory_order_relaxed) != activity) lastRecursion = activity;
}

Error memoryExcess(uint64_t limit) {
  return excess(fmt::format("memory limit of {:g} MiB", static_cast<double>(limit) / (1 << 20)),
                "--memory-limit SIZE",
                lastActivity == lastRecursion
                    ? ". A recursion must fit in memory, or else run on Spark"
                    : "");
}

uint64_t chargedMemory() {
  const uint64_t used = workingMemory();
  return used - std::min(used, kIdleBytes);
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
    if (chargedMemory() > bytes) return onExcess_(memoryExcess(bytes));
  }
}

}  // namespace trivium
