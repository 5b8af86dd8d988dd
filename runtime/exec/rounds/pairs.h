#pragma once

// Binary relations of a fixpoint that is evaluated in rounds. During a round threads only read
// them. A thread collects the terms for one key in a bitmap of its own, where a duplicate costs a
// few instructions, and then compares that whole set with the key's list.

#include <atomic>

#include "runtime/exec/rounds/proposals.h"
#include "runtime/exec/state.h"
#include "runtime/store/layer.h"

namespace trivium::rt {

/// Owns the arrays of a PairsView.
class TermLists {
 public:
  explicit TermLists(unsigned threads);
  ~TermLists() { releaseAll(); }

  const PairsView& all() const { return all_; }
  const PairsView& gains() const { return gains_; }
  const TermList& find(TermId key) const {
    return lists_[raw(key) < all_.keyLimit ? numbers_[key] : 0];
  }
  uint64_t bytes() const;

  /// Makes all rows old, and room for at most `added` more keys below `keyLimit`.
  void beginRound(uint32_t keyLimit, uint64_t added);
  /// For the thread that owns the key. The list may be new and empty.
  TermList& listOf(TermId key, unsigned thread);
  /// Once in a round for each list that gains rows.
  void noteGain(const TermList& list, unsigned thread) {
    owners_[thread].gainers.push_back(&list - lists_.data());
  }
  template <class Visit>
  void forEachGainer(unsigned thread, const Visit& visit) {
    constexpr size_t kAhead = 4;
    const std::vector<uint32_t>& gainers = owners_[thread].gainers;
    const auto listAt = [&](size_t at) -> TermList& {
      return lists_[gainers[std::min(at, gainers.size() - 1)]];
    };
    for (size_t at = 0; at < gainers.size(); ++at) {
      __builtin_prefetch(&listAt(at + 2 * kAhead));
      const TermList& soon = listAt(at + kAhead);
      __builtin_prefetch(soon.lastRun);
      __builtin_prefetch(soon.terms + soon.count);
      visit(listAt(at));
    }
  }
  /// After the thread has added its rows.
  void tally(unsigned thread);
  /// Shows the round's rows to readers, and returns their number.
  uint64_t endRound();
  void clear();

  /// A whole round, which adds the `rows` pairs of `original` by their second term. These lists get
  /// no tables, and so cannot be asked for one pair.
  void addSwapped(const TermLists& original, bool onlyNew, uint64_t rows, Execution& execution);

 private:
  struct Owner {
    /// The numbers that it has taken for new lists.
    uint32_t next = 0, end = 0;
    std::vector<uint32_t> gainers, newcomers;
    uint64_t gained = 0;
  };

  void releaseAll();
  /// Of rows that are swapped already, and whose keys the thread owns.
  void append(std::span<const Pair> rows, unsigned thread);

  ByTerm<uint32_t> numbers_{0, Density::Sparse};
  Array<TermList> lists_{1, Density::Sparse};
  std::atomic<uint32_t> listCount_ = 1;
  std::vector<uint32_t> filled_, gainers_;
  std::vector<PerThread<Owner>> owners_;
  PairsView all_{}, gains_{};
};

class PairsState final : public MemberState {
 public:
  explicit PairsState(Execution& execution);

  const void* shared() const override { return &lists_.all(); }
  const void* gains() const override { return &lists_.gains(); }
  void* own(unsigned thread) override { return proposers_[thread].marks.view(); }
  void makeRoom(unsigned thread) override;
  uint64_t finish() override;
  void reset() override { lists_.clear(); }
  uint64_t bytes() const override { return lists_.bytes() + proposedBytes_; }
  std::map<std::string, uint64_t> events() const override;

  void propose(unsigned thread, TermId key, uint32_t marked);
  void unite(unsigned thread, const TermList& list);

  const TermLists& lists() const { return lists_; }

 private:
  struct Proposer {
    TermMarks marks;
    /// A bitmap of further terms, which is zero outside of the words from `firstWord` to `endWord`.
    Array<uint32_t> united{0, Density::Sparse};
    uint32_t firstWord = ~0U, endWord = 0;
    uint64_t unions = 0;
    /// Empty until it first proposes.
    std::vector<PerThread<Proposals>> byOwner;
    /// In this round.
    bool hasProposed = false;

    /// Moves the united terms to the marks, but for some that `known` has.
    void markUnited(const TermList& known);
  };

  void addProposals(unsigned thread, unsigned threads);

  Execution& execution_;
  TermLists lists_;
  std::vector<PerThread<Proposer>> proposers_;
  /// Those that proposed in the last round.
  std::vector<Proposer*> active_;
  uint64_t proposedBytes_ = 0;
};

}  // namespace trivium::rt
