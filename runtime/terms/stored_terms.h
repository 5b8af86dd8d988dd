#pragma once

#include <memory>
#include <string_view>

#include "runtime/base/checked_file.h"
#include "runtime/terms/term_index.h"

namespace trivium::rt {

/// Terms that never change, in a file of a store or in memory: a Dictionary's arrays for the ids
/// from `first` on.
struct StoredTerms {
  uint32_t first = 0;
  CheckedArray<char> texts;
  CheckedArray<uint64_t> offsets;
  CheckedArray<Tag> tags;
  CheckedArray<int64_t> payloads;
  CheckedArray<TermSlot> slots;
  /// Of the arrays, if they are in memory.
  std::shared_ptr<const void> owner;

  uint32_t end() const { return first + tags.size(); }

  [[gnu::always_inline]] std::string_view text(TermId term) const {
    const size_t at = raw(term) - first;
    const std::span<const uint64_t> bounds = offsets.slice(at, at + 2);
    const std::span<const char> bytes = texts.slice(bounds[0], bounds[1]);
    return {bytes.data(), bytes.size()};
  }

  Value value(TermId term) const {
    const size_t at = raw(term) - first;
    return {.payload = payloads[at], .tag = tags[at], .term = term};
  }

  TermId find(const HashedText& key) const {
    return findTerm(slots, key, [this](TermId term) { return text(term); });
  }
};

}  // namespace trivium::rt
