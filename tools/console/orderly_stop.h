#pragma once

#include "trivium/run_control.h"

namespace trivium::cli {

/// While it lasts, Ctrl-C and the limits cancel a run and not the process, so that the run can tell
/// how far it came. There is one at a time.
class OrderlyStop {
 public:
  explicit OrderlyStop(RunControl& control);
  OrderlyStop(const OrderlyStop&) = delete;
  OrderlyStop& operator=(const OrderlyStop&) = delete;
  ~OrderlyStop();

  // Each of these returns false if the process has to end all the same.

  /// For a signal handler. It fails if Ctrl-C has been tried before.
  static bool tryInterrupt();
  /// Waits for the end of the run, unless that takes seconds or much more memory.
  static bool tryCancel(const Error& excess);
};

}  // namespace trivium::cli
