#include "trivium/run_control.h"

#include "support/control/loop_status.h"

namespace trivium {

void RunControl::cancel(const Error& reason) {
  {
    const std::lock_guard lock(reasonMutex_);
    if (!reason_) reason_ = reason;
  }
  interrupt();
}

void RunControl::throwReason() const {
  const std::lock_guard lock(reasonMutex_);
  if (reason_) throw Error(*reason_);
  throw Interrupted({.message = "interrupted" + std::string(LoopStatus(loops_).text())});
}

}  // namespace trivium
