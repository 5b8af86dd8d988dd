#pragma once

#include "runtime/exec/state.h"

namespace trivium::rt {

class Callee;

class CallsState final : public InvokedState {
 public:
  CallsState(const resource::Calls& spec, Execution& execution);

  uint64_t finish() override;
  /// Any thread may ask. The rows last for the whole run.
  RowSpan rowsFor(unsigned thread, const TermId* arguments) override;

 private:
  const resource::Calls& spec_;
  Execution& execution_;
  Callee& callee_;
  size_t argumentCount_;
};

}  // namespace trivium::rt
