#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "support/type.h"

namespace trivium {

/// The scalar functions that the IR names and the runtime implements. Those without a comment mean
/// what SPARQL 1.2 says. An error and an unbound value are the same thing.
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
  Intern,      ///< Its argument, in a cell of type Term.
  /// (value, message, place): the value if it is bound. Otherwise the run ends with the message.
  /// The place is an integer by which a front end can tell where that was.
  Ensure,

  // Machine arithmetic on integers in 64 bits, which wraps. Generated code holds all of its logic.
  // An argument that is no such integer counts as one that is not specified.
  Signed32,    ///< The low 32 bits, in two's complement.
  Unsigned32,  ///< The low 32 bits.
  WrappingAdd,
  WrappingSubtract,
  WrappingMultiply,
  BitAnd,
  BitOr,
  BitXor,
  ShiftLeft,   ///< By a count modulo 64.
  ShiftRight,  ///< Likewise. It shifts in zeros.
  IdOf,        ///< Of any term: an integer that no other has in this run.
  Quotient,    ///< Rounded towards zero. Unbound for a divisor of zero, as is Remainder.
  Remainder,
  Within,  ///< (integer, least, greatest): the integer, or unbound if it lies outside.

  // Paths. Generated code holds all of their logic too.
  MakePath,     ///< The concatenation of its arguments, each a path or a bound term.
  PathLength,   ///< The number of terms.
  PathAt,       ///< (path, Integer): the term at that position from 1, or unbound.
  PathCanGrow,  ///< (path, term...): appending the terms repeats no pair of neighbours.
  PathText,     ///< A string: the texts of the terms, joined by spaces.

  // The rest give unbound if any argument is unbound, except Skolem and Ranked.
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
  IsTriple,
  IsNode,  ///< An IRI or a blank node.
  IsNumeric,
  IsInteger,  ///< A valid xsd:integer, or one of its subtypes.
  IsString,   ///< With or without a language tag.
  HasLang,
  HasLangDir,
  Str,
  Lang,
  LangDir,
  Datatype,
  Iri,         ///< (term, base as a string)
  FreshBlank,  ///< A new blank node at each call.
  Skolem,      ///< The same blank node for the same arguments, and another for any others.
  StrDt,
  StrLang,
  StrLangDir,
  Triple,
  Subject,
  Predicate,
  Object,
  /// The effective boolean value by SPARQL 1.2, in which a tagged or an ill-typed literal has none.
  StrictTruth,
  /// (value, key, whether it descends, …): what the reducers that sort take. A key may be unbound.
  Ranked,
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

  // XPath's functions of doubles. They take any numbers.
  Power,
  Atan2,
  Exp,
  Log,
  Log10,
  Sqrt,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,

  // SPARQL has none of these. Their numbers are integers in 64 bits, floats and doubles.
  Least,  ///< Of any number of arguments, in the order of ORDER BY.
  Greatest,
  Truncate,        ///< An integer. Unbound if it would not fit in 64 bits.
  FloatOfBits,     ///< The xsd:float that an integer's low 32 bits encode.
  BitsOfFloat,     ///< The reverse, for the xsd:float that is nearest to a number.
  FixedText,       ///< A string: the number with six digits after the point.
  LeadingInteger,  ///< The integer that a string starts with: decimal, or after `0x` or `0b`.
  LeadingFloat,
  ByteLength,
  /// (string, start from 0, length), in bytes. A negative length takes the rest, and a start
  /// outside the string gives an empty one.
  ByteSubstring,
  /// (pattern, string): whether a pattern in ECMAScript's dialect matches all bytes of the string.
  FullMatch,
  MakeTuple,   ///< A blank node that stands for its arguments.
  TupleField,  ///< (tuple, position from 0)
  TermWithId,  ///< (integer, example): the reverse of IdOf, if that is of the example's kind.
  NextNumber,  ///< 0, 1, 2 and so on, over all strata of a program.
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
constexpr bool isMachineArithmetic(Function function) {
  return function >= Function::Signed32 && function <= Function::Within;
}

constexpr bool isMath(Function function) {
  return function >= Function::Power && function <= Function::Atan;
}
/// Whether it is an error as soon as one argument is.
constexpr bool isStrict(Function function) {
  return function >= Function::Equal && function != Function::Skolem &&
         function != Function::Ranked;
}

/// Whether only programs of rules need it.
constexpr bool isForPrograms(Function function) {
  return (function >= Function::Intern && function <= Function::Within) ||
         function >= Function::Least;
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
  /// Of what Function::Ranked gives, in the order of its keys. The second takes each term once.
  SortedConcat,
  SortedDistinctConcat,
  /// The middle number, or the mean of the two. Unbound for no rows, and as Sum is.
  Median,
};

constexpr bool concatenates(Reducer reducer) {
  return reducer >= Reducer::Concat && reducer <= Reducer::SortedDistinctConcat;
}
/// Whether its state grows with its inputs.
constexpr bool keepsInputs(Reducer reducer) { return reducer >= Reducer::Concat; }

/// Whether the result is one of the inputs, however often each occurs.
constexpr bool picksAnInput(Reducer reducer) {
  return reducer == Reducer::Min || reducer == Reducer::Max || reducer == Reducer::Sample;
}

std::string_view nameOf(Reducer reducer);
std::optional<Reducer> reducerNamed(std::string_view name);

}  // namespace trivium
