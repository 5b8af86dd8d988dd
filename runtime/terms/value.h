#pragma once

// Generated code reads and writes these layouts directly. Stores hold tags and payloads, so a
// change to what they mean needs a new version of the store format.

#include <cstdint>
#include <string_view>

namespace trivium::rt {

/// One RDF term, as its position in the dictionary.
///
/// Two ids are equal exactly when their terms are the same term, so joins and duplicate removal
/// compare bits. Ids are dense, which lets a set of terms be a bitmap. The greatest is never used.
enum class TermId : uint32_t { Unbound = 0 };

/// What a term's value is. A literal whose lexical form does not fit its datatype is Other.
enum class Kind : uint8_t {
  Unbound,
  Iri,
  Blank,
  // From here to Other they are literals.
  Boolean,  ///< The payload is 0 or 1.
  Integer,  ///< The payload is the number: xsd:integer or a subtype, within 64 bits.
  Double,   ///< The payload holds the number's bits.
  Float,    ///< The payload holds the bits of the number as a double.
  Decimal,
  WideInteger,
  WideDecimal,
  String,
  LangString,
  DateTime,
  Date,
  Time,
  Duration,
  Other,
  Triple,
};

constexpr bool isLiteral(Kind kind) { return kind >= Kind::Boolean && kind <= Kind::Other; }
constexpr bool isNode(Kind kind) { return kind == Kind::Iri || kind == Kind::Blank; }

struct Tag {
  Kind kind = Kind::Unbound;
  /// Belongs to the kind, as a decimal's scale does. Zero for all kinds up to Double.
  uint8_t detail = 0;
};

/// The detail of a DateTime, a Date or a Time.
inline constexpr uint8_t kHasZone = 1;
/// Without this flag the instant is too far off or too fine for the payload.
inline constexpr uint8_t kHasInstant = 2;

/// A term with its value at hand, or the result of a computation, which need not have an id.
/// All bits zero is unbound, which also stands for an error.
struct Value {
  int64_t payload = 0;
  Tag tag;
  uint16_t padding = 0;
  /// Unbound if the value was computed. A number or a Boolean then has its canonical lexical form,
  /// and the payload of any other kind points to its text (text_arena.h).
  TermId term = TermId::Unbound;
};
static_assert(sizeof(Value) == 16);

/// A string as functions hand it to each other: without quotes and escapes, and seldom a copy.
struct Text {
  /// Null for an error.
  const char* bytes = nullptr;
  uint64_t size = 0;
  const char* languageBytes = nullptr;
  uint32_t languageSize = 0;
  /// Unbound unless it is all of a term that has an id.
  TermId term = TermId::Unbound;

  static Text of(std::string_view content, std::string_view language = {}) {
    return {content.empty() ? "" : content.data(), content.size(), language.data(),
            static_cast<uint32_t>(language.size())};
  }
  std::string_view content() const { return {bytes, size}; }
  std::string_view language() const { return {languageBytes, languageSize}; }
};

/// Computed values with their ids (runtime/values/id_cache.h).
struct IdCacheView {
  static constexpr uint64_t kFactor = 0x9E3779B97F4A7C15;

  const Value* entries;
  uint64_t mask;

  /// The first of the two entries that may hold a value with this payload.
  uint64_t placeOf(uint64_t payload) const {
    return ((payload ^ payload >> 32) * kFactor >> 32) & mask;
  }
};

/// The last term of a path, and the way back to its first. The empty path is a null pointer.
struct PathCell {
  const PathCell* parent;
  TermId term;
  uint32_t length;
};

}  // namespace trivium::rt
