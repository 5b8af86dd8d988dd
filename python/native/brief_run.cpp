#include "python/native/brief_run.h"

#include <chrono>
#include <utility>

#include "support/control/thread.h"

namespace trivium::python {

struct BriefRun::Clock {
  void tickWhileNeeded() {
    for (uint64_t seen = 0;;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      const std::lock_guard lock(mutex);
      if (std::exchange(seen, runs) != runs) continue;
      if (control != nullptr) control->interrupt();
      isTicking = false;
      return;
    }
  }

  std::mutex mutex;
  RunControl* control = nullptr;
  uint64_t runs = 0;
  bool isTicking = false;
  unsigned forks = forksSoFar();
};

BriefRun::Clock& BriefRun::clockOfProcess() {
  // None is ever freed: its thread may outlast the interpreter, and a fork may leave it locked.
  static Clock* current = nullptr;
  if (current == nullptr || current->forks != forksSoFar()) current = new Clock;
  return *current;
}

BriefRun::BriefRun(RunControl& control) {
  const std::lock_guard lock(clock_.mutex);
  if (!clock_.isTicking) startThread([&clock = clock_] { clock.tickWhileNeeded(); }).detach();
  clock_.isTicking = true;
  clock_.control = &control;
  ++clock_.runs;
}

BriefRun::~BriefRun() {
  const std::lock_guard lock(clock_.mutex);
  clock_.control = nullptr;
}

}  // namespace trivium::python
