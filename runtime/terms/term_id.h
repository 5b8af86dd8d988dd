#pragma once

// An id is not a number: it takes `raw` to count with one or to put it in a row of words, and
// `TermId{word}` to get it back. Memory that holds ids is read as words only through `wordAt`
// (runtime/store/index.h), and never the reverse.

#include <cstdint>

#include "runtime/base/memory.h"
#include "runtime/terms/value.h"

namespace trivium::rt {

/// Greater than the id of any term.
inline constexpr TermId kBeyondTerms{~uint32_t{0}};

constexpr uint32_t raw(TermId term) { return static_cast<uint32_t>(term); }

/// Where a bitmap of terms has the term's bit.
constexpr uint32_t bitmapWordOf(TermId term) { return raw(term) / 64; }
constexpr uint64_t bitOf(TermId term) { return uint64_t{1} << raw(term) % 64; }
constexpr bool hasBit(uint64_t word, TermId term) { return (word >> raw(term) % 64 & 1) != 0; }

/// An Array with a place for each term, which no other number can address.
template <class T>
class ByTerm : public Array<T> {
 public:
  using Array<T>::Array;

  T& operator[](TermId term) const { return this->data()[raw(term)]; }
};

}  // namespace trivium::rt
