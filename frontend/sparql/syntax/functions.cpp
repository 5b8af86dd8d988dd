#include "frontend/sparql/syntax/functions.h"

#include <array>

#include "frontend/common/characters.h"
#include "frontend/common/names.h"
#include "frontend/sparql/walker.h"
#include "support/text.h"

namespace trivium::frontend::sparql {
namespace {

template <class Meaning>
struct Spelling {
  std::string_view name;
  Meaning meaning;
};

constexpr auto kFunctions = std::to_array<Spelling<Function>>({
    {"ABS", Function::Abs},
    {"BNODE", Function::FreshBlank},
    {"BOUND", Function::Bound},
    {"CEIL", Function::Ceil},
    {"COALESCE", Function::Coalesce},
    {"CONCAT", Function::Concat},
    {"CONTAINS", Function::Contains},
    {"DATATYPE", Function::Datatype},
    {"DAY", Function::Day},
    {"ENCODE_FOR_URI", Function::EncodeForUri},
    {"FLOOR", Function::Floor},
    {"hasLANG", Function::HasLang},
    {"hasLANGDIR", Function::HasLangDir},
    {"HOURS", Function::Hours},
    {"IF", Function::If},
    {"IRI", Function::Iri},
    {"isBLANK", Function::IsBlank},
    {"isIRI", Function::IsIri},
    {"isLITERAL", Function::IsLiteral},
    {"isNUMERIC", Function::IsNumeric},
    {"isTRIPLE", Function::IsTriple},
    {"isURI", Function::IsIri},
    {"LANG", Function::Lang},
    {"LANGDIR", Function::LangDir},
    {"LANGMATCHES", Function::LangMatches},
    {"LCASE", Function::LCase},
    {"MD5", Function::Md5},
    {"MINUTES", Function::Minutes},
    {"MONTH", Function::Month},
    {"NOW", Function::Now},
    {"OBJECT", Function::Object},
    {"PREDICATE", Function::Predicate},
    {"RAND", Function::Rand},
    {"REGEX", Function::Regex},
    {"REPLACE", Function::Replace},
    {"ROUND", Function::Round},
    {"sameTerm", Function::SameTerm},
    {"SECONDS", Function::Seconds},
    {"SHA1", Function::Sha1},
    {"SHA256", Function::Sha256},
    {"SHA384", Function::Sha384},
    {"SHA512", Function::Sha512},
    {"STR", Function::Str},
    {"STRAFTER", Function::StrAfter},
    {"STRBEFORE", Function::StrBefore},
    {"STRDT", Function::StrDt},
    {"STRENDS", Function::StrEnds},
    {"STRLANG", Function::StrLang},
    {"STRLANGDIR", Function::StrLangDir},
    {"STRLEN", Function::StrLen},
    {"STRSTARTS", Function::StrStarts},
    {"STRUUID", Function::StrUuid},
    {"SUBJECT", Function::Subject},
    {"SUBSTR", Function::Substr},
    {"TIMEZONE", Function::Timezone},
    {"TRIPLE", Function::Triple},
    {"TZ", Function::Tz},
    {"UCASE", Function::UCase},
    {"URI", Function::Iri},
    {"UUID", Function::Uuid},
    {"YEAR", Function::Year},
});

constexpr auto kAggregates = std::to_array<Spelling<Reducer>>({
    {"AVG", Reducer::Average},
    {"COUNT", Reducer::Count},
    {"GROUP_CONCAT", Reducer::Concat},
    {"MAX", Reducer::Max},
    {"MEDIAN", Reducer::Median},
    {"MIN", Reducer::Min},
    {"SAMPLE", Reducer::Sample},
    {"SUM", Reducer::Sum},
});

template <class Meaning, size_t N>
std::optional<Meaning> meaningOf(std::string_view word,
                                 const std::array<Spelling<Meaning>, N>& spellings) {
  const std::string upper = asciiUpper(word);
  for (const auto& [name, meaning] : spellings) {
    if (asciiUpper(name) == upper) return meaning;
  }
  return std::nullopt;
}

/// Those that only rename a function of the IR.
constexpr auto kNamedByIri = std::to_array<Spelling<Function>>({
    {"fn:abs", Function::Abs},
    {"fn:ceiling", Function::Ceil},
    {"fn:contains", Function::Contains},
    {"fn:current-dateTime", Function::Now},
    {"fn:day-from-date", Function::Day},
    {"fn:day-from-dateTime", Function::Day},
    {"fn:encode-for-uri", Function::EncodeForUri},
    {"fn:ends-with", Function::StrEnds},
    {"fn:floor", Function::Floor},
    {"fn:hours-from-dateTime", Function::Hours},
    {"fn:lower-case", Function::LCase},
    {"fn:matches", Function::Regex},
    {"fn:minutes-from-dateTime", Function::Minutes},
    {"fn:month-from-date", Function::Month},
    {"fn:month-from-dateTime", Function::Month},
    {"fn:not", Function::Not},
    {"fn:replace", Function::Replace},
    {"fn:round", Function::Round},
    {"fn:seconds-from-dateTime", Function::Seconds},
    {"fn:starts-with", Function::StrStarts},
    {"fn:string", Function::Str},
    {"fn:string-length", Function::StrLen},
    {"fn:substring", Function::Substr},
    {"fn:substring-after", Function::StrAfter},
    {"fn:substring-before", Function::StrBefore},
    {"fn:timezone-from-dateTime", Function::Timezone},
    {"fn:upper-case", Function::UCase},
    {"fn:year-from-date", Function::Year},
    {"fn:year-from-dateTime", Function::Year},
    {"math:acos", Function::Acos},
    {"math:asin", Function::Asin},
    {"math:atan", Function::Atan},
    {"math:atan2", Function::Atan2},
    {"math:cos", Function::Cos},
    {"math:exp", Function::Exp},
    {"math:log", Function::Log},
    {"math:log10", Function::Log10},
    {"math:pow", Function::Power},
    {"math:sin", Function::Sin},
    {"math:sqrt", Function::Sqrt},
    {"math:tan", Function::Tan},
});

/// As `math:pi`. Empty for an IRI of any other namespace.
std::string customaryNameOf(const Term& function) {
  const std::string iri = function.view().content();
  for (const char* prefix : {"fn", "math", "wikibase"}) {
    const std::string& start = customaryPrefixes().at(prefix);
    if (iri.starts_with(start)) return prefix + (':' + iri.substr(start.size()));
  }
  return {};
}

std::optional<Expression> composedOfOne(std::string_view name, const Expression& argument,
                                        Span span) {
  const auto string = [&](std::string_view text) { return Expression{Term::string(text), span}; };
  const auto replaced = [&](Expression text, std::string_view pattern, std::string_view by) {
    return applied(Function::Replace, span, std::move(text), string(pattern), string(by));
  };
  if (name == "math:exp10")
    return applied(Function::Power, span, Expression{Term::integer(10), span}, argument);
  if (name == "fn:boolean")
    return applied(Function::Not, span, applied(Function::Not, span, argument));
  if (name == "fn:normalize-space") return replaced(replaced(argument, R"(\s+)", " "), "^ | $", "");
  if (name == "wikibase:isSomeValue" && operandsOf(argument).empty()) {
    // Wikidata's dumps have a blank node for a value that is unknown, and its service an IRI.
    const Expression text = applied(Function::Str, span, argument);
    return applied(Function::Or, span, applied(Function::IsBlank, span, argument),
                   applied(Function::And, span, applied(Function::IsIri, span, argument),
                           applied(Function::Contains, span, text, string("/.well-known/genid/"))));
  }
  return std::nullopt;
}

}  // namespace

std::optional<Reducer> aggregateSpelt(std::string_view word) {
  return meaningOf(word, kAggregates);
}

std::optional<Function> functionSpelt(std::string_view word) { return meaningOf(word, kFunctions); }

bool isFunctionName(std::string_view word) { return functionSpelt(word) || aggregateSpelt(word); }

std::vector<std::string> callableWords() {
  std::vector<std::string> words;
  words.reserve(kFunctions.size() + kAggregates.size());
  for (const auto& function : kFunctions) words.emplace_back(function.name);
  for (const auto& aggregate : kAggregates) words.emplace_back(aggregate.name);
  words.insert(words.end(), {"ASC", "DESC", "HAVING", "VALUES"});
  return words;
}

std::pair<size_t, size_t> argumentRange(Function function) {
  if (function == Function::FreshBlank) return {0, 1};
  if (function == Function::Iri) return {1, 1};
  return {signatureOf(function).minArguments, signatureOf(function).maxArguments};
}

std::optional<Expression> callOfIri(const Term& function, std::vector<Expression>& arguments,
                                    Span span) {
  const std::string name = customaryNameOf(function);
  if (const auto* found = std::ranges::find(kNamedByIri, name, &Spelling<Function>::name);
      found != kNamedByIri.end()) {
    const auto [least, most] = argumentRange(found->meaning);
    if (arguments.size() < least || arguments.size() > most) return std::nullopt;
    return Expression{Call{found->meaning, std::move(arguments)}, span};
  }
  if (name == "fn:concat") {
    for (Expression& each : arguments) each = applied(Function::Str, span, std::move(each));
    return Expression{Call{Function::Concat, std::move(arguments)}, span};
  }
  if (arguments.size() == 1) return composedOfOne(name, arguments.front(), span);
  if (!arguments.empty()) return std::nullopt;
  if (name == "math:pi") return Expression{numberTerm("3.141592653589793E0"), span};
  if (name == "fn:true" || name == "fn:false")
    return Expression{Term::boolean(name == "fn:true"), span};
  return std::nullopt;
}

}  // namespace trivium::frontend::sparql
