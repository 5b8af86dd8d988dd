#pragma once

#include <span>
#include <string_view>

#include "runtime/terms/growing_array.h"
#include "runtime/terms/term_index.h"
#include "runtime/terms/value.h"

namespace trivium::rt {

/// The terms of the data: canonical texts (support/term.h) numbered densely from 1, with each
/// one's tag and payload in arrays beside them, so that a numeric filter never parses a string.
///
/// Everything is a flat array without pointers. A term costs its text and 29 to 39 bytes.
/// Interning may move the arrays, and so ends the life of the views and pointers given out.
class Dictionary {
 public:
  Dictionary();

  TermId intern(std::string_view text) { return intern(HashedText(text)); }
  TermId intern(const HashedText& key);
  /// Interns each key in turn. For about a hundred keys this is faster, as their cache misses
  /// overlap.
  void internAll(std::span<const HashedText> keys, std::span<TermId> terms);

  /// Unbound if the term is not there.
  TermId find(std::string_view text) const { return find(HashedText(text)); }
  TermId find(const HashedText& key) const;
  std::string_view text(TermId term) const {
    const auto id = static_cast<size_t>(term);
    return {bytes_.data() + offsets_[id], offsets_[id + 1] - offsets_[id]};
  }

  /// One more than the greatest id.
  uint32_t size() const { return static_cast<uint32_t>(tags_.size()); }
  /// Indexed by id, Unbound included.
  const Tag* tags() const { return tags_.data(); }
  const int64_t* payloads() const { return payloads_.data(); }

 private:
  GrowingArray<char> bytes_;
  GrowingArray<uint64_t>
      offsets_;  ///< Where each text starts in `bytes_`, and where the last ends.
  GrowingArray<Tag> tags_;
  GrowingArray<int64_t> payloads_;
  TermIndex index_;
};

}  // namespace trivium::rt
