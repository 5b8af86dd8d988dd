#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "support/type.h"

namespace trivium {

/// The scalar functions that the IR names and the runtime implements. Those without a comment mean
/// what SPARQL 1.1 says. An error and an unbound value are the same thing.
enum class Function : uint8_t {
  // These look at unbound arguments, or skip some. Generated code holds all of their logic.
  And,  ///< Of any number of arguments, as is Or.
  Or,
  Not,
  If,
  Coalesce,  ///< Without arguments: unbound.
  Bound,
  SameTerm,
  Compatible,  ///< The same term, or at least one is unbound.
  Successor,   ///< An Integer plus one. For counters, which cannot overflow.

  // Paths. Generated code holds all of their logic too.
  MakePath,     ///< The concatenation of its arguments, each a path or a bound term.
  PathLength,   ///< The number of terms.
  PathAt,       ///< (path, Integer): the term at that position from 1, or unbound.
  PathCanGrow,  ///< (path, term...): appending the terms repeats no pair of neighbours.
  PathText,     ///< A string: the texts of the terms, joined by spaces.

  // The rest give unbound if any argument is unbound, except Skolem.
  Equal,  ///< `!=` is Not of this, and `>` is Less with its arguments swapped.
  Less,
  LessOrEqual,
  /// The total comparisons never fail. They order numbers, plain strings, booleans, dateTimes,
  /// dates (no time zone means UTC) and IRIs, each among themselves. Of any other pair,
  /// TotalEqual asks for the same term and the other two are false.
  TotalEqual,
  TotalLess,
  TotalLessOrEqual,
  /// A term that any two values share which are Equal or TotalEqual, so that a join can look them
  /// up. Unequal values may share it too. Unbound for the rare number that no one key serves.
  /// With a second argument, which both sides must have, it reads stored strings and gives no id to
  /// computed ones.
  EqualityKey,
  Add,
  Subtract,
  Multiply,
  Divide,
  /// The same, but a decimal result has at most 18 digits after the point, and fewer where it would
  /// have more than 18 in all. So it stays unboxed, however often it is used again.
  RoundedMultiply,
  RoundedDivide,
  Negate,
  Plus,
  IsIri,
  IsBlank,
  IsLiteral,
  IsNumeric,
  IsInteger,  ///< A valid xsd:integer, or one of its subtypes.
  IsString,   ///< With or without a language tag.
  Str,
  Lang,
  Datatype,
  Iri,         ///< (term, base as a string)
  FreshBlank,  ///< A new blank node at each call.
  Skolem,      ///< The same blank node for the same arguments, and another for any others.
  StrDt,
  StrLang,
  Uuid,
  StrUuid,
  StrLen,
  Substr,
  UCase,
  LCase,
  StrStarts,
  StrEnds,
  Contains,
  StrBefore,
  StrAfter,
  EncodeForUri,
  Concat,
  LangMatches,
  Regex,
  Replace,
  Abs,
  Round,
  Ceil,
  Floor,
  Rand,
  Now,
  Year,
  Month,
  Day,
  Hours,
  Minutes,
  Seconds,
  Timezone,
  Tz,
  Md5,
  Sha1,
  Sha256,
  Sha384,
  Sha512,
  Cast,  ///< (term, datatype IRI), for a datatype that isCastTarget accepts.
};

struct Signature {
  static constexpr unsigned kAny = ~0U;

  Function function;
  std::string_view name;  ///< As the IR prints it.
  unsigned minArguments;
  unsigned maxArguments;
  /// Whether two calls on the same arguments may differ, so that none may be moved or repeated.
  bool isVolatile = false;
};

const Signature& signatureOf(Function function);
std::optional<Function> functionNamed(std::string_view name);

constexpr bool isComparison(Function function) {
  return function >= Function::Equal && function <= Function::TotalLessOrEqual;
}
constexpr bool isArithmetic(Function function) {
  return function >= Function::Add && function <= Function::RoundedDivide;
}
/// Multiply or Divide for their rounded forms, and any other function itself.
constexpr Function unrounded(Function function) {
  if (function == Function::RoundedMultiply) return Function::Multiply;
  return function == Function::RoundedDivide ? Function::Divide : function;
}

/// Whether generated code usually does it in a few instructions.
constexpr bool isQuick(Function function) {
  using enum Function;
  return function <= TotalLessOrEqual ||
         (isArithmetic(function) && unrounded(function) != Divide) ||
         (function >= IsIri && function <= IsString) || function == Lang || function == StrStarts;
}

/// Whether it takes only strings, but for the positions of Substr.
constexpr bool takesTexts(Function function) {
  using enum Function;
  return (function >= StrLen && function <= Replace) || (function >= Md5 && function <= Sha512);
}
/// Whether it is such a function, and gives a string.
constexpr bool givesText(Function function) {
  using enum Function;
  return takesTexts(function) && function != StrLen && function != LangMatches &&
         function != Regex && (function < StrStarts || function > Contains);
}
/// How many of so many arguments are strings.
constexpr size_t textsAmong(Function function, size_t arguments) {
  return function == Function::Substr ? 1 : arguments;
}

bool isCastTarget(std::string_view datatype);

/// What folds the rows of a group into one cell.
enum class Reducer : uint8_t {
  Count,  ///< Of rows, or with an input of those where it is bound.
  Sum,    ///< Unbound if any input is unbound or no number. Zero for no rows. Likewise Average.
  Average,
  /// By the order of ORDER BY, skipping unbound inputs; of equal values, the least text. Of paths
  /// (Min only): the one with the fewest terms, and then by their texts in turn.
  Min,
  Max,
  Sample,
  Concat,
};

/// Whether the result is one of the inputs, however often each occurs.
constexpr bool picksAnInput(Reducer reducer) {
  return reducer == Reducer::Min || reducer == Reducer::Max || reducer == Reducer::Sample;
}

std::string_view nameOf(Reducer reducer);
std::optional<Reducer> reducerNamed(std::string_view name);

}  // namespace trivium
