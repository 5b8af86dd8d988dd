#include "tools/console/orderly_stop.h"

#include <chrono>
#include <thread>

#include "support/control/stopwatch.h"
#include "trivium/watchdog.h"

namespace trivium::cli {
namespace {

constexpr double kSecondsOfGrace = 5;
constexpr uint64_t kBytesOfGrace = 64 << 20;
/// `timeout` sends its signal twice, to the process and to its group. That is no second Ctrl-C.
constexpr std::chrono::milliseconds kTimeOfEcho(300);

std::atomic<RunControl*> stoppable = nullptr;
/// The control must last while another thread or a signal handler uses it.
std::atomic<int> usersOfStoppable = 0;
std::atomic<std::chrono::steady_clock::time_point> firstInterrupt;

template <class Use>
bool useStoppable(const Use& use) {
  ++usersOfStoppable;
  RunControl* control = stoppable;
  if (control) use(*control);
  --usersOfStoppable;
  return control != nullptr;
}

}  // namespace

OrderlyStop::OrderlyStop(RunControl& control) { stoppable = &control; }

OrderlyStop::~OrderlyStop() {
  stoppable = nullptr;
  while (usersOfStoppable > 0) std::this_thread::yield();
}

bool OrderlyStop::tryInterrupt() {
  const auto now = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point first;
  if (!firstInterrupt.compare_exchange_strong(first, now) && now - first > kTimeOfEcho)
    return false;
  return useStoppable([](RunControl& control) { control.interrupt(); });
}

bool OrderlyStop::tryCancel(const Error& excess) {
  if (!useStoppable([&](RunControl& control) { control.cancel(excess); })) return false;
  const uint64_t mostBytes = workingMemory() / 8 * 9 + kBytesOfGrace;
  for (const Stopwatch waiting; stoppable;) {
    if (waiting.seconds() > kSecondsOfGrace || workingMemory() > mostBytes) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

}  // namespace trivium::cli
