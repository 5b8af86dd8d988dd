#include "support/run_control.h"
#include "support/loop_status.h"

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
  throw Error({.message = "interrupted" + std::string(LoopStatus().text())}, Failure::Interrupted);
}

}  // namespace trivium
