#pragma once

#include "support/control/checkpoint.h"
#include "trivium/memory_budget.h"
#include "trivium/run_control.h"
#include "trivium/watchdog.h"

namespace trivium::cli {

/// From now on Ctrl-C stops what runs under a Supervision, and not the process.
void catchInterrupts();
/// Whether Ctrl-C has come since `forgetInterrupt`.
bool wasInterrupted();
void forgetInterrupt();

/// Ends one piece of work at Ctrl-C or at a limit. There is one at a time.
class Supervision {
 public:
  explicit Supervision(const Limits& limits);
  Supervision(const Supervision&) = delete;
  Supervision& operator=(const Supervision&) = delete;
  ~Supervision();

  RunControl& control() { return control_; }

 private:
  RunControl control_;
  Checkpoints checkpoints_{control_};
  MemoryBudget budget_;
  Watchdog watchdog_;
};

}  // namespace trivium::cli
