#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "runtime/base/growing_array.h"
#include "runtime/terms/stored_terms.h"
#include "runtime/terms/term_index.h"
#include "runtime/terms/value.h"

namespace trivium::rt {

/// The terms of the data: canonical texts (trivium/term.h) numbered densely from 1, with each
/// one's tag and payload in arrays beside them, so that a numeric filter never parses a string.
/// The lowest ids may lie in the files of a store, or in arrays that copies share. Those that are
/// interned here follow them. The parts of a triple term are always interned with it.
///
/// Everything is a flat array without pointers. A term costs its text and 29 to 39 bytes.
/// Interning may move the arrays, and so ends the life of the views and pointers given out.
class Dictionary {
 public:
  /// `stored` must cover the ids from 0 on without a gap. For `retiredTerms`, see `age`.
  explicit Dictionary(std::vector<StoredTerms> stored, uint64_t retiredTerms);
  Dictionary() : Dictionary({}, 0) {}
  /// It copies only the terms that have come since `seal`.
  Dictionary copy() const;
  /// Lets copies share the terms, unless they are very few. Shared arrays are merged as layers are,
  /// so there are few of them.
  void seal();

  TermId intern(std::string_view text) { return intern(HashedText(text)); }
  TermId intern(const HashedText& key);
  /// Interns each key in turn. For about a hundred keys this is faster, as their cache misses
  /// overlap. `values`, unless empty, spares classifying them.
  void internAll(std::span<const HashedText> keys, std::span<TermId> terms,
                 std::span<const Value> values = {});
  /// Forgets the terms that were interned since `seal`, and keeps their memory.
  void clear();

  /// Unbound if the term is not there.
  TermId find(std::string_view text) const { return find(HashedText(text)); }
  TermId find(const HashedText& key) const;
  /// For several keys, whose cache misses overlap.
  void findAll(std::span<const HashedText> keys, std::span<TermId> terms) const;
  [[gnu::always_inline]] std::string_view text(TermId term) const {
    return isStored(term) ? storedWith(term).text(term) : ownText(term);
  }
  Value value(TermId term) const {
    if (isStored(term)) return storedWith(term).value(term);
    return {.payload = payloads_[ownPlace(term)], .tag = tags_[ownPlace(term)], .term = term};
  }

  /// One more than the greatest id.
  uint32_t size() const { return firstOwn_ + static_cast<uint32_t>(tags_.size()); }
  /// The size with the terms that a store has dropped over its life. It grows with each new term
  /// and never shrinks, so a blank node whose label holds it is new.
  uint64_t age() const { return retiredTerms_ + size(); }

  /// Indexed by id, Unbound included. Readable where `checkValues` has been.
  const Tag* tags() const { return stored_.empty() ? tags_.data() : stored_[0].tags.unchecked(); }
  const int64_t* payloads() const {
    return stored_.empty() ? payloads_.data() : stored_[0].payloads.unchecked();
  }
  /// The length of both arrays. Further terms have their values elsewhere.
  uint32_t valuesInArrays() const { return stored_.empty() ? size() : stored_[0].end(); }
  void checkValues(uint32_t begin, uint32_t end) const;
  /// Where a store holds the values, or the texts, of such of these terms as are in the arrays.
  std::vector<FileRange> rangesOfValues(uint32_t begin, uint32_t end) const;
  std::vector<FileRange> rangesOfTexts(uint32_t begin, uint32_t end) const;
  /// For the same terms: where each text starts in `texts`. Unchecked, so only for prefetching.
  const uint64_t* textOffsets() const {
    return stored_.empty() ? offsets_.data() : stored_[0].offsets.unchecked();
  }
  const char* texts() const {
    return stored_.empty() ? bytes_.data() : stored_[0].texts.unchecked();
  }

  // These start a cache miss that would come soon. They take any term.
  void prefetchSlot(const HashedText& key) const {
    if (stored_.empty()) return index_.prefetch(key);
    __builtin_prefetch(stored_[0].slots.unchecked() + (key.hash & (stored_[0].slots.size() - 1)));
  }
  void prefetchTextOffset(TermId term) const {
    if (raw(term) < valuesInArrays()) __builtin_prefetch(textOffsets() + raw(term));
  }

 private:
  bool startsInFile() const { return !stored_.empty() && stored_[0].tags.isInFile(); }
  bool isStored(TermId term) const { return raw(term) < firstOwn_; }
  const StoredTerms& storedWith(TermId term) const {
    const StoredTerms* terms = stored_.data();
    while (raw(term) >= terms->end()) ++terms;
    return *terms;
  }
  size_t ownPlace(TermId term) const { return raw(term) - firstOwn_; }
  std::string_view ownText(TermId term) const {
    const size_t at = ownPlace(term);
    return {bytes_.data() + offsets_[at], offsets_[at + 1] - offsets_[at]};
  }
  TermId add(const HashedText& key, Value value);
  /// It overwrites `scratch`.
  void prefetchAll(std::span<const HashedText> keys, std::span<TermId> scratch) const;

  std::vector<StoredTerms> stored_;
  uint64_t retiredTerms_;
  uint32_t firstOwn_;
  GrowingArray<char> bytes_;
  /// Where each text starts in `bytes_`, and where the last ends.
  GrowingArray<uint64_t> offsets_;
  GrowingArray<Tag> tags_;
  GrowingArray<int64_t> payloads_;
  TermIndex index_;
};

}  // namespace trivium::rt
