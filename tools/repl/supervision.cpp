#include "tools/repl/supervision.h"

#include <csignal>

namespace trivium::cli {
namespace {

std::atomic<bool> interrupted = false;
std::atomic<RunControl*> supervised = nullptr;
/// The handler may run on any thread, and the control must last while it does.
std::atomic<int> runningHandlers = 0;

}  // namespace

void catchInterrupts() {
  std::signal(SIGINT, [](int /*number*/) {
    ++runningHandlers;
    interrupted = true;
    if (RunControl* control = supervised) control->interrupt();
    --runningHandlers;
  });
}

bool wasInterrupted() { return interrupted; }

void forgetInterrupt() { interrupted = false; }

Supervision::Supervision(const Limits& limits)
    : budget_(limits), watchdog_(limits, [this](const Error& excess) { control_.cancel(excess); }) {
  supervised = &control_;
  if (interrupted) control_.interrupt();
}

Supervision::~Supervision() {
  supervised = nullptr;
  while (runningHandlers > 0) std::this_thread::yield();
}

}  // namespace trivium::cli
