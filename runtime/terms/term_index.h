#pragma once

#include <string_view>
#include <vector>

#include "runtime/terms/value.h"

namespace trivium::rt {

/// A term's text with its hash, so that the hash can be taken early and used more than once.
struct HashedText {
  explicit HashedText(std::string_view text);

  std::string_view text;
  uint32_t hash;
};

/// Finds a term's id by its text: one flat array with linear probing, at most three quarters full.
///
/// It holds no text. A slot keeps the hash, so that growing reads no text and a probe seldom
/// reads the wrong one.
class TermIndex {
 public:
  TermIndex();

  /// Unbound if the term is not there. `textOf` gives the text of an id.
  template <class TextOf>
  TermId find(const HashedText& key, const TextOf& textOf) const {
    for (size_t at = home(key.hash);; at = (at + 1) & mask()) {
      const Slot& slot = slots_[at];
      if (slot.term == TermId::Unbound) return TermId::Unbound;
      if (slot.hash == key.hash && textOf(slot.term) == key.text) return slot.term;
    }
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

 private:
  struct Slot {
    uint32_t hash = 0;
    TermId term = TermId::Unbound;
  };

  size_t mask() const { return slots_.size() - 1; }
  size_t home(uint32_t hash) const { return hash & mask(); }
  void place(Slot slot);

  std::vector<Slot> slots_;
  size_t count_ = 0;
};

/// The id that follows `count` others, Unbound included. Throws a limit Error if there is none.
TermId termIdAfter(size_t count);

}  // namespace trivium::rt
