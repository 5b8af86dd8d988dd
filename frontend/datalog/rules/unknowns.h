#pragma once

#include <bitset>

#include "frontend/datalog/declare/types.h"

namespace trivium::frontend::datalog {

using Kinds = std::bitset<6>;

template <class... Each>
constexpr Kinds kindsOf(Each... kind) {
  return {((1ULL << static_cast<int>(kind)) | ...)};
}

inline constexpr Kinds kIntegral = kindsOf(Kind::Number, Kind::Unsigned);
inline constexpr Kinds kNumeric = kindsOf(Kind::Number, Kind::Unsigned, Kind::Float);
inline constexpr Kinds kPrimitive =
    kindsOf(Kind::Number, Kind::Unsigned, Kind::Float, Kind::Symbol);
inline constexpr Kinds kAnyKind{~0ULL};

/// Such as "`number` or `float`".
std::string describe(Kinds kinds);

/// What is known of the types of one rule's terms, at two levels. The operands and the result of
/// `+` share their resolved type, and only the two sides of a constraint share their domain too.
/// A function that returns false has met a contradiction.
class Unknowns {
 public:
  using Id = size_t;

  explicit Unknowns(const Types& types) : types_(types) {}

  Id add(Kinds kinds);
  bool limitKinds(Id id, Kinds kinds);
  bool setType(Id id, TypeId type, Span cause);
  bool shareType(Id a, Id b);
  bool limitDomain(Id id, const Domain& domain, Span cause);
  bool shareDomain(Id a, Id b);

  /// The same for all that share a resolved type.
  Id representative(Id id) { return root(id, &Entry::typeParent); }
  /// The declared type, or else the first primitive type that is possible.
  std::optional<TypeId> typeOf(Id id);
  /// Constants and the results of functors have none, and so fit every subtype.
  const std::optional<Domain>& domainOf(Id id) { return domainEntry(id).domain; }

  /// What completes "`x` is".
  std::string describe(Id id);
  /// Where the description comes from.
  std::optional<Span> causeOf(Id id);

 private:
  struct Entry {
    Id typeParent, domainParent;
    Kinds kinds;
    std::optional<TypeId> type;
    std::optional<Domain> domain;
    std::optional<Span> typeCause, domainCause;
  };

  Id root(Id id, Id Entry::* parent);
  Entry& typeEntry(Id id) { return entries_[representative(id)]; }
  Entry& domainEntry(Id id) { return entries_[root(id, &Entry::domainParent)]; }

  const Types& types_;
  std::vector<Entry> entries_;
};

}  // namespace trivium::frontend::datalog
