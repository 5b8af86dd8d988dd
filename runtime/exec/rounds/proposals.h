#pragma once

#include "runtime/exec/rows/row_list.h"
#include "runtime/exec/rows/term_marks.h"

namespace trivium::rt {

/// Terms that are proposed for one key. They follow a header, which takes the room of four terms:
/// the key, their number, and a pointer.
class Run {
 public:
  static constexpr uint32_t kHeaderWords = 4;

  explicit Run(TermId* words) : words_(words) {}

  TermId* words() const { return words_; }
  TermId key() const { return words_[0]; }
  uint32_t size() const { return raw(words_[1]); }
  std::span<const TermId> terms() const { return {words_ + kHeaderWords, size()}; }
  /// Another run with the same key, or null.
  TermId* previous() const { return cellAt<TermId*>(words_ + 2); }
  void setPrevious(TermId* run) const { setCell(words_ + 2, run); }

 private:
  TermId* words_;
};

/// The runs that one thread proposes in a round, for the keys of one owner.
class Proposals {
 public:
  uint64_t words() const { return used_; }
  uint64_t bytes() const { return used_ * sizeof(TermId); }

  /// Returns room for the terms of a run.
  TermId* open(size_t mostTerms) {
    const size_t needed = used_ + Run::kHeaderWords + mostTerms;
    if (needed > words_.size()) words_.grow(std::max<size_t>({needed, words_.size() * 3 / 2, 256}));
    return words_.data() + used_ + Run::kHeaderWords;
  }
  void close(TermId key, const TermId* end) {
    TermId* header = words_.data() + used_;
    if (end == header + Run::kHeaderWords) return;
    header[0] = key;
    header[1] = static_cast<TermId>(end - header - Run::kHeaderWords);
    used_ = end - words_.data();
  }

  template <class Visit>
  void forEachRun(const Visit& visit) const {
    for (TermId* at = words_.data(); at != words_.data() + used_;
         at += Run::kHeaderWords + Run(at).size())
      visit(Run(at));
  }

  /// A round can derive the same pairs over and over, which must not cost memory without end.
  bool mayHoldManyRepeats() const {
    return used_ > 2 * std::max(checkedWords_, kFewestWordsToCheck);
  }
  /// Leaves one run for each key. `scratch` is empty before and after.
  void dropRepeats(TermMarks& scratch);

  void clear() { used_ = checkedWords_ = 0; }

 private:
  static constexpr uint64_t kFewestWordsToCheck = 1 << 22;

  Array<TermId> words_{0, Density::Sparse};
  uint64_t used_ = 0;
  uint64_t checkedWords_ = 0;
};

}  // namespace trivium::rt
