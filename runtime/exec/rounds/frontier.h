#pragma once

#include "runtime/exec/rows/term_marks.h"
#include "runtime/exec/state.h"

namespace trivium::rt {

/// One large search that all threads share, a level at a time.
///
/// A thread proposes a term once at most, as it never clears its marks. Bits in a shared bitmap
/// would spare the repeats, but each would take a cache line away from all other threads.
class FrontierState final : public MemberState {
 public:
  explicit FrontierState(Execution& execution);

  const void* shared() const override { return &all_; }
  const void* gains() const override { return &gains_; }
  void* own(unsigned thread) override { return proposed_[thread].view(); }
  void makeRoom(unsigned thread) override;
  uint64_t finish() override;
  void reset() override;
  uint64_t bytes() const override { return reached_.bytes() + bytesOfAll(proposed_); }

 private:
  /// In ascending order, in which the next round reads the indexes from front to back.
  void addByWords(uint32_t termLimit);

  Execution& execution_;
  std::vector<PerThread<TermMarks>> proposed_;
  TermMarks reached_;
  const uint32_t* column_ = nullptr;
  ColumnSpan all_{&column_}, gains_{&column_};
};

}  // namespace trivium::rt
