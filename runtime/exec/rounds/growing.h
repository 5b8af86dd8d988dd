#pragma once

// The relations of a fixpoint that is evaluated in rounds. During a round threads only read them
// and propose rows. Between rounds each thread adds the rows of the keys it owns, so neither phase
// takes a lock.

#include <vector>

#include "runtime/exec/rounds/keyed_sets.h"
#include "runtime/exec/state.h"
#include "runtime/exec/tables/fold.h"

namespace trivium::rt {

class GrowingState final : public MemberState {
 public:
  GrowingState(const resource::Growing& spec, const Layout& layout, Execution& execution);

  const void* shared() const override { return &sets_.view(); }
  void* own(unsigned thread) override { return proposals_[thread].buffer(); }
  void makeRoom(unsigned thread) override;
  uint64_t finish() override;
  void reset() override;

  uint64_t bytes() const override {
    return sets_.bytes() + bytesOfAll(proposals_) + bytesOfAll(gains_);
  }
  const void* gains() const override { return &delta_; }
  const ColumnSpan& delta() const { return delta_; }

 private:
  /// Keeps one of the rows with each identity: for a keyed relation, the best.
  void dropRepeats(ColumnList& rows, unsigned thread);
  template <uint32_t KnownWidth>
  void addProposals(unsigned thread, unsigned threads);

  /// Of two cells after the same key.
  bool isBetter(const uint32_t* offered, const uint32_t* known, Folder& folder, unsigned thread);
  /// Drops the gains that a later one of the same round has replaced.
  void dropReplaced(ColumnList& gained, unsigned thread);

  std::optional<Keeping> keyed_;
  const Layout& layout_;
  uint32_t width_;
  uint32_t identityWidth_;
  Execution& execution_;
  KeyedSets sets_;
  std::vector<PerThread<ColumnList>> proposals_;
  std::vector<PerThread<ColumnList>> gains_;
  ColumnSpan delta_;
};

class RegroupedState final : public State {
 public:
  RegroupedState(const GrowingState& original, const Layout& layout, size_t identityColumns,
                 const std::vector<uint32_t>& columns, Execution& execution);

  const void* shared() const override { return &sets_.view(); }
  uint64_t finish() override;
  void reset() override;
  uint64_t bytes() const override { return sets_.bytes(); }

 private:
  const GrowingState& original_;
  const Layout& layout_;
  uint32_t identityWidth_;
  const std::vector<uint32_t>& columns_;
  Execution& execution_;
  KeyedSets sets_;
};

}  // namespace trivium::rt
