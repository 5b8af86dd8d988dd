#include "trivium/editing/dialects.h"

#include <algorithm>
#include <array>

#include "frontend/frontend.h"
#include "support/text.h"
#include "trivium/names.h"

namespace trivium {
namespace {

constexpr const char* kSparqlKeywords =
    "AS ASC ASK BASE BIND BY CONSTRUCT DESC DESCRIBE DISTINCT EXISTS FILTER FROM GRAPH "
    "GROUP HAVING IN LIMIT MAXRECURSION MINUS NAMED NOT OFFSET OPTIONAL ORDER PREFIX "
    "RECURSIVE REDUCED SELECT SEPARATOR UNDEF UNION VALUES WHERE WITH a false true";
constexpr const char* kSparqlFunctions =
    "ABS AVG BNODE BOUND CEIL COALESCE CONCAT CONTAINS COUNT DATATYPE DAY "
    "ENCODE_FOR_URI FLOOR GROUP_CONCAT HOURS IF IRI isBlank isIRI isLiteral "
    "isNumeric isURI LANG LANGMATCHES LCASE MAX MD5 MIN MINUTES MONTH NOW RAND REGEX "
    "REPLACE ROUND sameTerm SAMPLE SECONDS SHA1 SHA256 SHA384 SHA512 STR STRAFTER "
    "STRBEFORE STRDT STRENDS STRLANG STRLEN STRSTARTS STRUUID SUBSTR SUM TIMEZONE TZ "
    "UCASE URI UUID YEAR "
    "hasLANG hasLANGDIR isTRIPLE LANGDIR MEDIAN OBJECT PREDICATE STRLANGDIR SUBJECT TRIPLE";

constexpr auto kDialects = std::to_array<Dialect>({
    {.language = Language::Sparql,
     .name = "sparql",
     .ending = "rq",
     .keywords = {kSparqlKeywords,
                  "CLEAR COPY CREATE DATA DELETE DROP INSERT INTO LOAD MOVE SILENT USING"},
     .functions = kSparqlFunctions,
     .openers = "ASK CONSTRUCT DELETE DESCRIBE INSERT PREFIX SELECT",
     .preludes = "WITH",
     .continuers = "FROM GROUP HAVING LIMIT MAXRECURSION OFFSET ORDER UNION USING VALUES WHERE ( {",
     .hasNameEscapes = true},
    {.language = Language::RdfPath,
     .name = "rdfpath",
     .ending = "rdfpath",
     .keywords = "PREFIX a false true",
     .functions =
         "avg cheapest contains count isBlank isInt isIRI isLiteral isNumeric isString isURI lang "
         "length limit max min nodes prefix project quad rdfs shortest suffix sum triple walks",
     .openers = "ASK CONSTRUCT DESCRIBE SELECT",
     .continuers = "/ \\ [ .",
     .hasBareNames = true},
    {.language = Language::Trial,
     .name = "trial",
     .ending = "trial",
     .keywords = "AND AS CACHE DROP FILTER FROM INTERSECT JOIN LEFT LOAD MERGE MINUS ON OR PREFIX "
                 "PROVENANCE RDFS RIGHT SELECT STORE UNION USING WITH false true",
     .openers = "DROP PREFIX SELECT STORE",
     .continuers = "AND FILTER FROM JOIN ON OR USING",
     .hasDashComments = true,
     .hasBareNames = true},
    {.language = Language::Sparqal,
     .name = "sparqal",
     .ending = "sparqal",
     .keywords = {kSparqlKeywords, "DO FIXPOINT LET QVALUES RETURN TIMES UNTIL WHILE"},
     .functions = kSparqlFunctions,
     .openers = "RETURN",
     .preludes = "DO LET (",
     .namers = "LET RETURN",
     .hasInnerSemicolons = true,
     .hasNameEscapes = true},
    {.language = Language::Cube,
     .name = "cube",
     .ending = "cube",
     .keywords = {kSparqlKeywords,
                  "DICE DOWN DRILL EACH EDGE FACTS MEASURE NODE OUT ROLL SCHEMA SLICE TO UP VIA"},
     .functions = kSparqlFunctions,
     .openers = "DESCRIBE MEASURE PREFIX",
     .preludes = "FACTS SCHEMA",
     .continuers = "BY DICE DRILL EACH HAVING LIMIT MEASURE OFFSET ORDER ROLL SLICE WHERE {",
     .namers = "DESCRIBE",
     .hasNameEscapes = true},
    {.language = Language::Rules,
     .name = "srl",
     .ending = "srl",
     .keywords = "BASE BY DATA DISTINCT FILTER GROUND GROUP IMPORTS IN NOT PREFIX RULE SET VERSION "
                 "WHERE a false true",
     .functions = kSparqlFunctions,
     .openers = "DATA IMPORTS PREFIX RULE",
     .continuers = "GROUND WHERE {",
     .hasNameEscapes = true},
    {.language = Language::Ir, .name = "ir", .ending = "tir"},
});

}  // namespace

std::vector<std::string_view> WordList::words() const {
  std::vector<std::string_view> words;
  for (const std::string_view part : parts_) {
    for (size_t at = 0; at < part.size(); at += words.back().size() + 1)
      words.push_back(part.substr(at, part.find(' ', at) - at));
  }
  return words;
}

bool WordList::contains(std::string_view word) const {
  return std::ranges::any_of(words(), [&](std::string_view each) {
    return each.size() == word.size() && asciiLower(each) == asciiLower(word);
  });
}

Names<Language> languageNames() {
  Names<Language> names;
  for (const Dialect& dialect : kDialects) names.emplace_back(dialect.name, dialect.language);
  return names;
}

std::optional<Language> languageOfFile(std::string_view path) {
  const std::string ending = endingOf(path);
  if (ending == "sparql" || ending == "ru") return Language::Sparql;
  const auto* found = std::ranges::find(kDialects, ending, &Dialect::ending);
  return found == kDialects.end() ? std::nullopt : std::optional(found->language);
}

std::span<const Dialect> dialects() { return kDialects; }

const Dialect& dialectOf(std::string_view text, std::optional<Language> forced) {
  return *std::ranges::find(kDialects, forced ? *forced : frontend::detectLanguage(text),
                            &Dialect::language);
}

}  // namespace trivium
