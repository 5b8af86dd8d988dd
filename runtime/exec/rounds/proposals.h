#pragma once

#include "runtime/exec/rows/row_list.h"
#include "runtime/exec/rows/term_marks.h"

namespace trivium::rt {

/// Terms that are proposed for one key. It lies in words: the header, and then the terms.
class Run {
 public:
  static constexpr uint32_t kHeaderWords = 4;

  explicit Run(uint32_t* words) : words_(words) {}

  uint32_t* words() const { return words_; }
  uint32_t key() const { return words_[0]; }
  std::span<const uint32_t> terms() const { return {words_ + kHeaderWords, words_[1]}; }
  /// Another run with the same key, or null.
  uint32_t* previous() const { return cellAt<uint32_t*>(words_ + 2); }
  void setPrevious(uint32_t* run) const { setCell(words_ + 2, run); }

 private:
  uint32_t* words_;
};

/// The runs that one thread proposes in a round, for the keys of one owner.
class Proposals {
 public:
  uint64_t words() const { return used_; }
  uint64_t bytes() const { return used_ * sizeof(uint32_t); }

  /// Returns room for the terms of a run.
  uint32_t* open(size_t mostTerms) {
    const size_t needed = used_ + Run::kHeaderWords + mostTerms;
    if (needed > words_.size()) words_.grow(std::max<size_t>({needed, words_.size() * 3 / 2, 256}));
    return words_.data() + used_ + Run::kHeaderWords;
  }
  void close(uint32_t key, const uint32_t* end) {
    uint32_t* header = words_.data() + used_;
    if (end == header + Run::kHeaderWords) return;
    header[0] = key;
    header[1] = end - header - Run::kHeaderWords;
    used_ = end - words_.data();
  }

  template <class Visit>
  void forEachRun(const Visit& visit) const {
    for (uint32_t* at = words_.data(); at != words_.data() + used_; at += Run::kHeaderWords + at[1])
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

  Array<uint32_t> words_{0, Density::Sparse};
  uint64_t used_ = 0;
  uint64_t checkedWords_ = 0;
};

}  // namespace trivium::rt
