#pragma once

// Least heights where there are too many instances to hold, as with a rule that joins a closure
// with itself. Only facts are held here: compiled queries find those within reach of the goal, and
// then which of them follow in each round from the stated ones.

#include <string>
#include <unordered_map>

#include "driver/why/theory.h"

namespace trivium::proofs {

/// A fact's relation, and then its cells.
using Key = std::u32string;

inline Key keyOf(size_t relation, Cells cells) {
  Key key(1, static_cast<char32_t>(relation));
  for (const TermId cell : cells) key += static_cast<char32_t>(raw(cell));
  return key;
}

using Heights = std::unordered_map<Key, uint32_t>;

/// Each is the height of some proof. That of the fact, which must hold, is least, and so are those
/// of all facts in such a proof of it.
Heights heightsByRounds(const Theory& theory, size_t relation, Cells fact, Compiler& compiler);

}  // namespace trivium::proofs
