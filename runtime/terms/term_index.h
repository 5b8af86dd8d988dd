#pragma once

#include <algorithm>
#include <string_view>

#include "runtime/base/memory.h"
#include "runtime/terms/term_id.h"

namespace trivium::rt {

/// A term's text with its hash, so that the hash can be taken early and used more than once.
struct HashedText {
  explicit HashedText(std::string_view text);

  std::string_view text;
  uint32_t hash;
};

/// Stores hold these, so neither the layout, the hash nor the way of probing may change.
struct TermSlot {
  uint32_t hash = 0;
  TermId term = TermId::Unbound;
};

/// Unbound if the term is not among `slots`. `textOf` gives the text of an id.
template <class Slots, class TextOf>
TermId findTerm(const Slots& slots, const HashedText& key, const TextOf& textOf) {
  const size_t mask = slots.size() - 1;
  for (size_t at = key.hash & mask;; at = (at + 1) & mask) {
    const TermSlot slot = slots[at];
    if (slot.term == TermId::Unbound) return TermId::Unbound;
    if (slot.hash == key.hash && textOf(slot.term) == key.text) return slot.term;
  }
}

/// Finds a term's id by its text: one flat array with linear probing, at most three quarters full.
///
/// It holds no text. A slot keeps the hash, so that growing reads no text and a probe seldom
/// reads the wrong one.
class TermIndex {
 public:
  /// Will not have to grow before it holds `expected` terms.
  explicit TermIndex(size_t expected = 0);

  TermIndex copy() const {
    TermIndex other;
    other.slots_ = Array<TermSlot>(slots_.size());
    std::copy(slots_.begin(), slots_.end(), other.slots_.begin());
    other.count_ = count_;
    return other;
  }

  template <class TextOf>
  TermId find(const HashedText& key, const TextOf& textOf) const {
    return findTerm(slots_, key, textOf);
  }

  /// The term that `find` will most likely give, told without reading a text.
  TermId guess(const HashedText& key) const {
    size_t at = home(key.hash);
    while (slots_[at].term != TermId::Unbound && slots_[at].hash != key.hash)
      at = (at + 1) & mask();
    return slots_[at].term;
  }

  /// Adds a term that is not there yet.
  void insert(const HashedText& key, TermId term);
  void prefetch(const HashedText& key) const { __builtin_prefetch(&slots_[home(key.hash)]); }
  /// Keeps the memory.
  void clear();

  std::span<const TermSlot> slots() const { return {slots_.data(), slots_.size()}; }

 private:
  size_t mask() const { return slots_.size() - 1; }
  size_t home(uint32_t hash) const { return hash & mask(); }
  void place(TermSlot slot);

  Array<TermSlot> slots_;
  size_t count_ = 0;
};

/// The id that follows `count` others, Unbound included. Throws a limit Error if there is none.
TermId termIdAfter(size_t count);

}  // namespace trivium::rt
