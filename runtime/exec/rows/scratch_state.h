#pragma once

// State that a pipeline uses while it runs, and that nothing reads afterwards.

#include <memory>
#include <vector>

#include "runtime/exec/rows/row_set.h"
#include "runtime/exec/rows/term_marks.h"
#include "runtime/exec/state.h"
#include "runtime/terms/query_terms.h"

namespace trivium::rt {

class SeenState final : public State {
 public:
  SeenState(uint32_t keyWidth, uint32_t width, unsigned threads);

  void* own(unsigned thread) override { return sets_[thread].view(); }
  void makeRoom(unsigned thread) override { sets_[thread].grow(); }
  void reset() override;
  uint64_t bytes() const override { return bytesOfAll(sets_); }
  void forget(unsigned thread) { sets_[thread].clear(); }

 private:
  std::vector<PerThread<RowSet>> sets_;
};

class MarksState final : public State {
 public:
  MarksState(const QueryTerms& terms, unsigned threads) : terms_(terms), marks_(threads) {}

  TermMarks& of(unsigned thread) { return marks_[thread]; }
  void* own(unsigned thread) override { return marks_[thread].view(); }
  /// For every term that exists by now. A pipeline calls this before its loops.
  void makeRoom(unsigned thread) override { marks_[thread].makeRoom(terms_.size()); }
  void reset() override {
    for (TermMarks& marks : marks_) marks.clear();
  }
  uint64_t bytes() const override { return bytesOfAll(marks_); }

 private:
  const QueryTerms& terms_;
  std::vector<PerThread<TermMarks>> marks_;
};

class StackState final : public State {
 public:
  StackState(uint32_t width, unsigned threads) : width_(width), stacks_(threads) {}

  void* own(unsigned thread) override { return &stacks_[thread].view; }
  void makeRoom(unsigned thread) override;
  uint64_t bytes() const override { return bytesOfAll(stacks_); }
  void makeRoomForCells(unsigned thread);

 private:
  struct Stack {
    Array<uint32_t> rows;
    std::vector<Array<PathCell>> cells;
    std::vector<PathCell*> chunks;
    StackView view{};

    uint64_t bytes() const {
      return rows.size() * sizeof(uint32_t) + view.cellCapacity * sizeof(PathCell);
    }
  };

  uint32_t width_;
  std::vector<PerThread<Stack>> stacks_;
};

class CounterState final : public State {
 public:
  void* own(unsigned /*thread*/) override { return &count_; }
  void reset() override { count_ = 0; }

 private:
  alignas(64) uint64_t count_ = 0;
};

}  // namespace trivium::rt
