#pragma once

#include <cstdint>
#include <string_view>

namespace trivium {

/// How a column or an expression is represented. All but Path denote RDF terms (or nothing, where
/// unbound), so they convert into each other wherever they meet.
enum class Type : uint8_t {
  Term,     ///< A dictionary id.
  Integer,  ///< An xsd:integer in 64 bits. Never unbound.
  Value,    ///< Any term, with numbers unboxed, so that computing does not grow the dictionary.
  Path,     ///< A sequence of terms, possibly empty. Never unbound.
};

constexpr std::string_view nameOf(Type type) {
  switch (type) {
    case Type::Term: return "term";
    case Type::Integer: return "integer";
    case Type::Value: return "value";
    case Type::Path: return "path";
  }
  return "";
}

/// How many 32-bit words a cell takes in a row.
constexpr uint32_t wordsOf(Type type) {
  if (type == Type::Term) return 1;
  return type == Type::Value ? 4 : 2;
}

}  // namespace trivium
