#pragma once

// The relations of a fixpoint that is evaluated in rounds. During a round threads only read them
// and propose rows. Between rounds each thread adds the rows of the keys it owns, so neither phase
// takes a lock.

#include <vector>

#include "runtime/exec/rounds/keyed_sets.h"
#include "runtime/exec/rounds/waiting_rows.h"
#include "runtime/exec/state.h"
#include "runtime/exec/tables/fold.h"

namespace trivium::rt {

class OwnRows;

class GrowingState final : public MemberState {
 public:
  GrowingState(const resource::Growing& spec, const Layout& layout, Execution& execution);

  const void* shared() const override { return &sets_.view(); }
  void* own(unsigned thread) override { return proposals_[thread].buffer(); }
  void makeRoom(unsigned thread) override;
  uint64_t finish() override;
  void reset() override;

  uint64_t bytes() const override {
    return sets_.bytes() + bytesOfAll(proposals_) + bytesOfAll(gains_) +
           (waiting_ ? waiting_->bytes() : 0);
  }
  const void* gains() const override { return &delta_; }
  const ColumnSpan& delta() const { return delta_; }
  ColumnList allRows() const;

 private:
  struct Proposals : ColumnList {
    using ColumnList::ColumnList;

    /// No row from this one on has been compared with another.
    uint64_t firstUnchecked = 0;
    /// Until there are so many, looking for repeats is not expected to pay.
    uint64_t nextCheck = 0, nextFullCheck = 0;
  };

  struct Gains : ColumnList {
    using ColumnList::ColumnList;

    /// How many have replaced a row that had its turn.
    uint64_t belated = 0;
  };

  void addAllProposals();
  /// Lets the gains wait, and puts the best that are waiting in their place.
  void takeTurn();
  /// Less for a better value. Those that are neither numbers nor ranked IRIs all come first.
  double rankOf(const uint32_t* cell) const;
  /// Of the rows from number `first` on, keeps one with each identity: for a keyed relation, the
  /// best.
  void dropRepeats(ColumnList& rows, uint64_t first, unsigned thread);
  template <uint32_t KnownWidth>
  void addProposals(const OwnRows& proposed, unsigned thread);

  /// Of two cells after the same key.
  bool isBetter(const uint32_t* offered, const uint32_t* known, Folder& folder, unsigned thread);
  /// Appends to `kept` the owner's rows, unless they have been replaced.
  void keepCurrent(const OwnRows& rows, unsigned owner, ColumnList& kept, unsigned thread);

  std::optional<Keeping> keyed_;
  const Layout& layout_;
  /// All of them, in order.
  std::vector<uint32_t> columns_;
  uint32_t width_;
  uint32_t identityWidth_;
  Execution& execution_;
  KeyedSets sets_;
  std::vector<PerThread<Proposals>> proposals_;
  std::vector<PerThread<Gains>> gains_;
  std::optional<WaitingRows> waiting_;
  ColumnSpan delta_;
};

}  // namespace trivium::rt
