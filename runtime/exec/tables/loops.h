#pragma once

#include <vector>

#include "runtime/exec/state.h"
#include "trivium/run_control.h"

namespace trivium::rt {

/// Each pass reuses the memory of the pass before the last.
class CarriedState final : public MemberState {
 public:
  CarriedState(const resource::Carried& spec, const Layout& layout, Execution& execution);

  const void* shared() const override { return &view_; }
  const void* gains() const override { return &gains_; }
  void* own(unsigned thread) override { return pending_[thread].buffer(); }
  void makeRoom(unsigned thread) override { pending_[thread].grow(); }
  uint64_t finish() override;
  void reset() override;
  uint64_t bytes() const override { return bytesOfAll(pending_) + rows_.bytes(); }

  bool hasChanged() const { return hasChanged_; }

 private:
  void watch(ColumnSpan before);

  const resource::Carried& spec_;
  const Layout& layout_;
  Execution& execution_;
  std::vector<PerThread<ColumnList>> pending_;
  ColumnList rows_;
  ColumnSpan view_;
  ColumnSpan gains_;
  bool hasStarted_ = false;
  bool hasChanged_ = true;
  /// Of the present rows, if no two of them are the same.
  std::optional<uint64_t> checksum_;
};

class LoopState final : public State {
 public:
  LoopState(const resource::Loop& spec, LoopPasses& ofRun);
  ~LoopState() override { note(0); }

  void note(uint64_t pass);

 private:
  LoopPasses& ofRun_;
  uint32_t nesting_;
  const char* label_;
  uint64_t pass_ = 0;
};

}  // namespace trivium::rt
