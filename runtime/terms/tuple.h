#pragma once

// A tuple is a blank node whose label spells the ids of its fields. So equal tuples get one id, and
// a nested one takes no more room than a flat one. Ids must not change while a tuple is in use.

#include <charconv>
#include <string>
#include <string_view>

#include "runtime/terms/term_id.h"

namespace trivium::rt {

/// The text of the tuple without fields. No label in data has such a character.
inline constexpr std::string_view kEmptyTuple = "_:#";
inline constexpr size_t kDigitsPerField = 8;

inline void appendField(std::string& tuple, TermId field) {
  for (size_t digit = kDigitsPerField; digit-- > 0;)
    tuple += "0123456789abcdef"[raw(field) >> 4 * digit & 0xF];
}

/// Unbound if the text is of no tuple, or of one with fewer fields.
inline TermId fieldOf(std::string_view tuple, size_t position) {
  if (!tuple.starts_with(kEmptyTuple)) return TermId::Unbound;
  tuple.remove_prefix(kEmptyTuple.size());
  if (position >= tuple.size() / kDigitsPerField) return TermId::Unbound;
  const char* digits = tuple.data() + position * kDigitsPerField;
  uint32_t id = 0;
  std::from_chars(digits, digits + kDigitsPerField, id, 16);
  return TermId{id};
}

}  // namespace trivium::rt
