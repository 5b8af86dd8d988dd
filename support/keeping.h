#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "support/function.h"

namespace trivium {

/// How a recursive relation picks the one row that it has for a key. The key is all but its last
/// `columns`.
struct Keeping {
  enum class Rule : uint8_t {
    /// The first round that derives the key settles its path: the least, in the order of
    /// Reducer::Min, among that round's.
    LeastPath,
    /// Any row of the first round that derives the key. Its other cells are terms.
    Any,
    /// A row replaces that with its key if the reducer of this name prefers its integer or value.
    /// It then counts as new. What was derived from the old one stays.
    Min,
    Max,
  };

  Rule rule = Rule::LeastPath;
  /// One, unless the rule is Any.
  uint32_t columns = 1;

  bool replacesRows() const { return rule == Rule::Min || rule == Rule::Max; }
  /// If it replaces rows.
  Reducer reducer() const { return rule == Rule::Min ? Reducer::Min : Reducer::Max; }
  /// As the IR prints it.
  std::string_view word() const {
    return replacesRows() ? nameOf(reducer()) : rule == Rule::Any ? "any" : "";
  }
};

/// How many of a relation's columns tell its rows apart.
inline size_t keyColumnsOf(size_t columns, const std::optional<Keeping>& keeping) {
  return columns - (keeping ? keeping->columns : 0);
}

}  // namespace trivium
