#pragma once

#include "trivium/run_control.h"

namespace trivium::python {

/// While it lasts, the control is interrupted after a few milliseconds. Starting and ending one
/// takes no system call, as a thread that ticks stays for as long as they keep coming. The caller
/// must hold the interpreter's lock.
class BriefRun {
 public:
  explicit BriefRun(RunControl& control);
  BriefRun(const BriefRun&) = delete;
  BriefRun& operator=(const BriefRun&) = delete;
  ~BriefRun();

 private:
  struct Clock;
  static Clock& clockOfProcess();

  Clock& clock_ = clockOfProcess();
};

}  // namespace trivium::python
