#include "support/function.h"

#include <algorithm>
#include <array>

#include "support/vocabulary.h"

namespace trivium {
namespace {

constexpr std::array kSignatures = {
    Signature{Function::And, "and", 0, Signature::kAny},
    Signature{Function::Or, "or", 0, Signature::kAny},
    Signature{Function::Not, "not", 1, 1},
    Signature{Function::If, "if", 3, 3},
    Signature{Function::Coalesce, "coalesce", 0, Signature::kAny},
    Signature{Function::Bound, "bound", 1, 1},
    Signature{Function::SameTerm, "same-term", 2, 2},
    Signature{Function::Compatible, "compatible", 2, 2},
    Signature{Function::Successor, "successor", 1, 1},
    Signature{Function::Intern, "intern", 1, 1},
    Signature{Function::Ensure, "ensure", 3, 3, true},
    Signature{Function::Signed32, "signed-32", 1, 1},
    Signature{Function::Unsigned32, "unsigned-32", 1, 1},
    Signature{Function::WrappingAdd, "wrapping-add", 2, 2},
    Signature{Function::WrappingSubtract, "wrapping-subtract", 2, 2},
    Signature{Function::WrappingMultiply, "wrapping-multiply", 2, 2},
    Signature{Function::BitAnd, "bit-and", 2, 2},
    Signature{Function::BitOr, "bit-or", 2, 2},
    Signature{Function::BitXor, "bit-xor", 2, 2},
    Signature{Function::ShiftLeft, "shift-left", 2, 2},
    Signature{Function::ShiftRight, "shift-right", 2, 2},
    Signature{Function::IdOf, "id-of", 1, 1},
    Signature{Function::Quotient, "quotient", 2, 2},
    Signature{Function::Remainder, "remainder", 2, 2},
    Signature{Function::Within, "within", 3, 3},
    Signature{Function::MakePath, "make-path", 0, Signature::kAny},
    Signature{Function::PathLength, "path-length", 1, 1},
    Signature{Function::PathAt, "path-at", 2, 2},
    Signature{Function::PathCanGrow, "path-can-grow", 2, Signature::kAny},
    Signature{Function::PathText, "path-text", 1, 1},
    Signature{Function::Equal, "equal", 2, 2},
    Signature{Function::Less, "less", 2, 2},
    Signature{Function::LessOrEqual, "less-or-equal", 2, 2},
    Signature{Function::TotalEqual, "total-equal", 2, 2},
    Signature{Function::TotalLess, "total-less", 2, 2},
    Signature{Function::TotalLessOrEqual, "total-less-or-equal", 2, 2},
    Signature{Function::EqualityKey, "equality-key", 1, 2},
    Signature{Function::Add, "add", 2, 2},
    Signature{Function::Subtract, "subtract", 2, 2},
    Signature{Function::Multiply, "multiply", 2, 2},
    Signature{Function::Divide, "divide", 2, 2},
    Signature{Function::RoundedMultiply, "rounded-multiply", 2, 2},
    Signature{Function::RoundedDivide, "rounded-divide", 2, 2},
    Signature{Function::Negate, "negate", 1, 1},
    Signature{Function::Plus, "plus", 1, 1},
    Signature{Function::IsIri, "is-iri", 1, 1},
    Signature{Function::IsBlank, "is-blank", 1, 1},
    Signature{Function::IsLiteral, "is-literal", 1, 1},
    Signature{Function::IsTriple, "is-triple", 1, 1},
    Signature{Function::IsNode, "is-node", 1, 1},
    Signature{Function::IsNumeric, "is-numeric", 1, 1},
    Signature{Function::IsInteger, "is-integer", 1, 1},
    Signature{Function::IsString, "is-string", 1, 1},
    Signature{Function::HasLang, "has-lang", 1, 1},
    Signature{Function::HasLangDir, "has-lang-dir", 1, 1},
    Signature{Function::Str, "str", 1, 1},
    Signature{Function::Lang, "lang", 1, 1},
    Signature{Function::LangDir, "lang-dir", 1, 1},
    Signature{Function::Datatype, "datatype", 1, 1},
    Signature{Function::Iri, "iri", 2, 2},
    Signature{Function::FreshBlank, "fresh-blank", 0, 0, true},
    Signature{Function::Skolem, "skolem", 0, Signature::kAny},
    Signature{Function::StrDt, "str-dt", 2, 2},
    Signature{Function::StrLang, "str-lang", 2, 2},
    Signature{Function::StrLangDir, "str-lang-dir", 3, 3},
    Signature{Function::Triple, "triple", 3, 3},
    Signature{Function::Subject, "subject", 1, 1},
    Signature{Function::Predicate, "predicate", 1, 1},
    Signature{Function::Object, "object", 1, 1},
    Signature{Function::StrictTruth, "strict-truth", 1, 1},
    Signature{Function::Ranked, "ranked", 1, Signature::kAny},
    Signature{Function::Uuid, "uuid", 0, 0, true},
    Signature{Function::StrUuid, "str-uuid", 0, 0, true},
    Signature{Function::StrLen, "str-len", 1, 1},
    Signature{Function::Substr, "substr", 2, 3},
    Signature{Function::UCase, "ucase", 1, 1},
    Signature{Function::LCase, "lcase", 1, 1},
    Signature{Function::StrStarts, "str-starts", 2, 2},
    Signature{Function::StrEnds, "str-ends", 2, 2},
    Signature{Function::Contains, "contains", 2, 2},
    Signature{Function::StrBefore, "str-before", 2, 2},
    Signature{Function::StrAfter, "str-after", 2, 2},
    Signature{Function::EncodeForUri, "encode-for-uri", 1, 1},
    Signature{Function::Concat, "concat", 0, Signature::kAny},
    Signature{Function::LangMatches, "lang-matches", 2, 2},
    Signature{Function::Regex, "regex", 2, 3},
    Signature{Function::Replace, "replace", 3, 4},
    Signature{Function::Abs, "abs", 1, 1},
    Signature{Function::Round, "round", 1, 1},
    Signature{Function::Ceil, "ceil", 1, 1},
    Signature{Function::Floor, "floor", 1, 1},
    Signature{Function::Rand, "rand", 0, 0, true},
    Signature{Function::Now, "now", 0, 0},
    Signature{Function::Year, "year", 1, 1},
    Signature{Function::Month, "month", 1, 1},
    Signature{Function::Day, "day", 1, 1},
    Signature{Function::Hours, "hours", 1, 1},
    Signature{Function::Minutes, "minutes", 1, 1},
    Signature{Function::Seconds, "seconds", 1, 1},
    Signature{Function::Timezone, "timezone", 1, 1},
    Signature{Function::Tz, "tz", 1, 1},
    Signature{Function::Md5, "md5", 1, 1},
    Signature{Function::Sha1, "sha1", 1, 1},
    Signature{Function::Sha256, "sha256", 1, 1},
    Signature{Function::Sha384, "sha384", 1, 1},
    Signature{Function::Sha512, "sha512", 1, 1},
    Signature{Function::Cast, "cast", 2, 2},
    Signature{Function::Power, "power", 2, 2},
    Signature{Function::Atan2, "atan2", 2, 2},
    Signature{Function::Exp, "exp", 1, 1},
    Signature{Function::Log, "log", 1, 1},
    Signature{Function::Log10, "log10", 1, 1},
    Signature{Function::Sqrt, "sqrt", 1, 1},
    Signature{Function::Sin, "sin", 1, 1},
    Signature{Function::Cos, "cos", 1, 1},
    Signature{Function::Tan, "tan", 1, 1},
    Signature{Function::Asin, "asin", 1, 1},
    Signature{Function::Acos, "acos", 1, 1},
    Signature{Function::Atan, "atan", 1, 1},
    Signature{Function::Least, "least", 1, Signature::kAny},
    Signature{Function::Greatest, "greatest", 1, Signature::kAny},
    Signature{Function::Truncate, "truncate", 1, 1},
    Signature{Function::FloatOfBits, "float-of-bits", 1, 1},
    Signature{Function::BitsOfFloat, "bits-of-float", 1, 1},
    Signature{Function::FixedText, "fixed-text", 1, 1},
    Signature{Function::LeadingInteger, "leading-integer", 1, 1},
    Signature{Function::LeadingFloat, "leading-float", 1, 1},
    Signature{Function::ByteLength, "byte-length", 1, 1},
    Signature{Function::ByteSubstring, "byte-substring", 3, 3},
    Signature{Function::FullMatch, "full-match", 2, 2},
    Signature{Function::MakeTuple, "make-tuple", 0, Signature::kAny},
    Signature{Function::TupleField, "tuple-field", 2, 2},
    Signature{Function::TermWithId, "term-with-id", 2, 2},
    Signature{Function::NextNumber, "next-number", 0, 0, true},
};

constexpr bool listsEveryFunctionInOrder() {
  for (size_t i = 0; i < kSignatures.size(); ++i) {
    if (static_cast<size_t>(kSignatures[i].function) != i) return false;
  }
  return kSignatures.back().function == Function::NextNumber;
}
static_assert(listsEveryFunctionInOrder());

constexpr auto kReducerNames =
    std::to_array<std::string_view>({"count", "sum", "average", "min", "max", "sample", "concat",
                                     "sorted-concat", "sorted-distinct-concat", "median"});

constexpr std::array kCastTargets = {"string",
                                     "boolean",
                                     "decimal",
                                     "float",
                                     "double",
                                     "integer",
                                     "long",
                                     "int",
                                     "short",
                                     "byte",
                                     "unsignedLong",
                                     "unsignedInt",
                                     "unsignedShort",
                                     "unsignedByte",
                                     "positiveInteger",
                                     "negativeInteger",
                                     "nonPositiveInteger",
                                     "nonNegativeInteger",
                                     "dateTime",
                                     "dateTimeStamp",
                                     "gYear",
                                     "gYearMonth",
                                     "gMonth",
                                     "gMonthDay",
                                     "gDay",
                                     "date",
                                     "time",
                                     "duration",
                                     "dayTimeDuration",
                                     "yearMonthDuration"};

}  // namespace

const Signature& signatureOf(Function function) {
  return kSignatures[static_cast<size_t>(function)];
}

std::optional<Function> functionNamed(std::string_view name) {
  for (const Signature& signature : kSignatures) {
    if (signature.name == name) return signature.function;
  }
  return std::nullopt;
}

bool isCastTarget(std::string_view datatype) {
  return datatype.starts_with(xsd::kNamespace) &&
         std::count(kCastTargets.begin(), kCastTargets.end(),
                    datatype.substr(xsd::kNamespace.size())) > 0;
}

std::string_view nameOf(Reducer reducer) { return kReducerNames[static_cast<size_t>(reducer)]; }

std::optional<Reducer> reducerNamed(std::string_view name) {
  const auto* found = std::find(kReducerNames.begin(), kReducerNames.end(), name);
  if (found == kReducerNames.end()) return std::nullopt;
  return static_cast<Reducer>(found - kReducerNames.begin());
}

}  // namespace trivium
