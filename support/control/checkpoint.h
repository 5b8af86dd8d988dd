#pragma once

// Lets a RunControl end the stages from a query's text to its code, none of which is handed one.

#include "trivium/run_control.h"

namespace trivium {

/// While it lasts, `checkpoint` on this thread asks `control`.
class Checkpoints {
 public:
  explicit Checkpoints(const RunControl& control);
  Checkpoints(const Checkpoints&) = delete;
  Checkpoints& operator=(const Checkpoints&) = delete;
  ~Checkpoints();

 private:
  const RunControl* outer_;
};

/// Throws if this thread's work is cancelled. It costs a few loads, so it belongs in what a stage
/// does all the time, such as making an operator. Never below a call of LLVM, which cannot unwind.
void checkpoint();

}  // namespace trivium
