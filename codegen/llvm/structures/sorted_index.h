#pragma once

// Finding one's way in an rt::IndexView.

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// The first number in the range for which `isBefore` does not hold.
Word partitionPoint(Builder& b, Word begin, Word end,
                    const std::function<Val<bool>(Word)>& isBefore);

/// Ascending terms, `stride` words apart.
struct SortedTerms {
  Val<const TermId*> first;
  uint32_t stride;
  Word begin, end;
  /// Tells them from the others of their index, if there are any.
  Word identity;

  Val<TermId> operator[](Word number) const { return first.at(number, stride).load(); }
  Word size() const { return end - begin; }
  /// The first number from `from` on whose term is at least `wanted`. Near ones are found soonest.
  Word leap(Builder& b, Word from, Val<TermId> wanted) const;
};

class SortedIndex {
 public:
  SortedIndex(Context& c, ResourceId id);

  Word positions() const { return positions_; }
  /// At least `positions` if the key has none.
  Word positionOf(Word key) const;
  Word keyAt(Word position) const;
  /// The numbers of the rows at a position. There may be none.
  Word beginAt(Word position) const { return offsets_[position]; }
  Word endAt(Word position) const { return offsets_.at(position)[1]; }
  StoredRow rowAt(Word key, Word number) const { return {key, rest_.at(number, restWidth_)}; }
  /// Asks for the rows of a key that comes soon, and for the offset of one that comes later. Does
  /// nothing where keys are hashed.
  void prefetch(Val<TermId> soon, Val<TermId> later) const;

  /// Emits `body` for the rows of a key, and may leave it out if there are none. Their numbers
  /// refer to the index that it is given. Unless they `areRead`, they can only be counted.
  using RowsBody = std::function<void(const SortedIndex& rows, Word begin, Word end)>;
  void withRowsOf(Word key, bool areRead, const RowsBody& body) const;
  /// From now on, numbers of rows refer to `rows`.
  void readFrom(const SortedIndex& rows) { rest_ = rows.rest_; }
  Val<const uint32_t*> rest() const { return rest_; }
  bool mayBeHollow() const;

  /// Among rows with the first of `keys`, the first that does not stand in `relation` to them all.
  Word boundary(Word begin, Word end, const std::vector<Word>& keys, Relation relation) const;
  /// The next word of the rows that start with `keys`, of which there is at least one.
  SortedTerms termsAfter(const std::vector<Word>& keys, bool areRead = true) const;
  /// `wanted` if it is a key. Otherwise a greater term with no key in between, or a jump to `none`.
  /// Asking again with each answer reaches `none` within as many steps as there are positions.
  Val<TermId> leapToKey(Val<TermId> wanted, Label none) const;

 private:
  Context& c_;
  Builder& b_;
  ResourceId id_;
  uint32_t restWidth_;
  Val<const uint32_t*> offsets_, rest_, sparseKeys_;
  Word firstKey_, positions_;
};

}  // namespace trivium::codegen
