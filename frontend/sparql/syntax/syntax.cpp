#include "frontend/sparql/syntax/syntax.h"

#include <SparqlLexer.h>

#include <algorithm>
#include <array>

#include "frontend/common/characters.h"
#include "frontend/sparql/syntax/api_syntax.h"
#include "frontend/sparql/syntax/glued_words.h"
#include "frontend/sparql/syntax/guests.h"
#include "support/text.h"

namespace trivium::frontend::sparql {
namespace {

using Parser = SparqlParser;

Wording sparqlPhrases() {
  return {.descriptions = {{"update", "an update"},
                           {"operation", "an update"},
                           {"triples", "a triple pattern"},
                           {"verb", "a predicate"},
                           {"pathStep", "a predicate"},
                           {"predicate", "a predicate"},
                           {"object", "an object"},
                           {"annotation", "an annotation"},
                           {"reified", "a reified triple"},
                           {"tripleTerm", "a triple term"},
                           {"QueryName", "a name such as `%items`"},
                           {"repetition", "a path modifier"},
                           {"expression", "an expression"},
                           {"conjunction", "an expression"},
                           {"operand", "an expression"},
                           {"primary", "an expression"},
                           {"comparator", "an operator"},
                           {"membership", "an operator"},
                           {"addend", "an operator"},
                           {"factor", "an operator"},
                           {"'&&'", "an operator"},
                           {"'||'", "an operator"},
                           {"call", "a function call"},
                           {"literal", "a literal"},
                           {"number", "a number"},
                           {"iri", "an IRI"},
                           {"A", "`a`"},
                           {"Template", "an IRI"},
                           {"Navigations", "the navigations of SERVICE, such as `($.name)`"},
                           {"Iri", "an IRI in angle brackets"},
                           {"Prefix", "a prefix such as `ex:`"},
                           {"Variable", "a variable"},
                           {"LanguageTag", "a language tag"},
                           {"Integer", "a whole number"},
                           {"String", "a string"}},
          .hints = {{kSignInName,
                     "put a backslash before each such sign, as in `:g\\+\\+`, or write the whole "
                     "IRI in angle brackets"},
                    {"BareIri", "write an IRI in angle brackets: `<http://…>`"},
                    {"Less", "an IRI ends with `>`, and holds no space, quote or brace"},
                    {"Word", "a variable starts with `?`, and a name needs a prefix or `:`"},
                    {"FunctionName", "call a function in FILTER, in BIND or as `(… AS ?name)`"},
                    {"SELECT", "a subquery needs braces of its own: `{ SELECT … }`"},
                    {"UNION", "UNION stands between two groups: `{ … } UNION { … }`"},
                    {"WITH", "WITH RECURSIVE clauses stand one after another, before the query"}}};
}

bool startsRequest(size_t type) {
  switch (type) {
    case Parser::SELECT:
    case Parser::CONSTRUCT:
    case Parser::DESCRIBE:
    case Parser::ASK:
    case Parser::WITH:
    case Parser::INSERT:
    case Parser::DELETE: return true;
    default: return false;
  }
}

/// If the braces that open at `open` hold anything but one CONSTRUCT, folds that into one lexeme.
/// The builder can then refuse it with the name of the clause's graph.
void foldUnlessConstruct(Lexemes& lexemes, size_t open, const Reporter& reporter) {
  std::optional<Span> intruder;
  if (lexemes.typeAt(open + 1) != Parser::CONSTRUCT && open + 1 < lexemes.size()) {
    intruder = lexemes[open + 1].span;
  }
  size_t depth = 1;
  for (size_t at = open + 1; at < lexemes.size(); ++at) {
    const std::string_view text = reporter.text(lexemes[at].span);
    if (text == "{") ++depth;
    if (text == "}" && --depth == 0) {
      if (!intruder) return;
      const auto body = lexemes.erase(lexemes.begin() + open + 1, lexemes.begin() + at);
      lexemes.insert(body, {Parser::NotConstruct, *intruder});
      return;
    }
    if (!intruder && depth == 1 && at > open + 1 && startsRequest(lexemes[at].type)) {
      intruder = lexemes[at].span;
    }
  }
}

/// The language in which a token is a keyword, if it is not one in all of them.
std::optional<Language> ownerOf(size_t type) {
  constexpr auto kOfProcedures =
      std::to_array<size_t>({Parser::DO, Parser::FIXPOINT, Parser::LET, Parser::RETURN,
                             Parser::TIMES, Parser::UNTIL, Parser::WHILE});
  constexpr auto kOfCubes =
      std::to_array<size_t>({Parser::DICE, Parser::DOWN, Parser::DRILL, Parser::EACH, Parser::EDGE,
                             Parser::FACTS, Parser::MEASURE, Parser::NODE, Parser::OUT,
                             Parser::ROLL, Parser::SCHEMA, Parser::SLICE, Parser::UP, Parser::VIA});
  constexpr auto kOfRules =
      std::to_array<size_t>({Parser::GROUND, Parser::IMPORTS, Parser::RULE, Parser::SET});
  if (std::ranges::count(kOfRules, type) > 0) return Language::Rules;
  if (std::ranges::count(kOfProcedures, type) > 0) return Language::Sparqal;
  if (std::ranges::count(kOfCubes, type) > 0) return Language::Cube;
  return std::nullopt;
}

/// The words that are keywords only before a certain token.
void markByWhatFollows(Lexeme& word, const Lexeme& next, const Reporter& reporter) {
  const std::string_view sign = reporter.text(next.span);
  if (word.type == Parser::WITH && sign == "{") word.type = Parser::NamingWith;
  if (word.type != Parser::Word) return;
  const std::string upper = asciiUpper(reporter.text(word.span));
  if (upper == "INCLUDE" && next.type == Parser::QueryName) word.type = Parser::Include;
  if (upper == "LATERAL" && sign == "{") word.type = Parser::Lateral;
  if (upper == "UNNEST" && sign == "(") word.type = Parser::Unnest;
  if (next.type == Parser::GuestText) word.type = Parser::Guest;
}

/// In `?x<<iri>` the two signs are a comparison and the start of an IRI.
std::optional<Lexeme> scanLessBeforeIri(const Lexemes& lexemes, std::string_view text) {
  const size_t start = text.find_first_not_of(" \t\r\n", endOf(lexemes).offset);
  if (start == std::string_view::npos || !text.substr(start).starts_with("<<")) return std::nullopt;
  const size_t length = lengthOfIri(text.substr(start + 1));
  const bool isIri = length > 0 && !text.substr(start + 1 + length).starts_with('>');
  return isIri ? std::optional(Lexeme{Parser::Less, {start, 1}}) : std::nullopt;
}

std::optional<Lexeme> scanIsland(const Lexemes& lexemes, std::string_view text) {
  const std::optional<Lexeme> ofApi = scanApiPart(lexemes, text);
  if (ofApi) return ofApi;
  const std::optional<Lexeme> guest = scanGuest(lexemes, text);
  return guest ? guest : scanLessBeforeIri(lexemes, text);
}

}  // namespace

Wording withSparqlPhrases(Wording wording) {
  const Wording shared = sparqlPhrases();
  std::ranges::copy(shared.descriptions, std::back_inserter(wording.descriptions));
  std::ranges::copy(shared.hints, std::back_inserter(wording.hints));
  return wording;
}

Lexemes scanSparql(std::string_view text) { return scan<SparqlLexer>(text, scanIsland); }

void markWords(Lexemes& lexemes, const antlr4::dfa::Vocabulary& vocabulary, Language language,
               const Reporter& reporter) {
  markKeywords(lexemes, Parser::Word, vocabulary, reporter);
  splitGluedWords(lexemes, vocabulary, reporter);
  for (size_t i = 0; i < lexemes.size(); ++i) {
    const std::string_view text = reporter.text(lexemes[i].span);
    if (ownerOf(lexemes[i].type).value_or(language) != language) lexemes[i].type = Parser::Word;
    // The one keyword that has a case.
    if (lexemes[i].type == Parser::A && text == "A") lexemes[i].type = Parser::Word;
    if (i > 0) markByWhatFollows(lexemes[i - 1], lexemes[i], reporter);
    if (text == "(" && lexemes.typeAt(i - 1) == Parser::Word) {
      lexemes[i - 1].type = Parser::FunctionName;
    }
    if (text == "{" && lexemes.typeAt(i - 3) == Parser::RECURSIVE) {
      foldUnlessConstruct(lexemes, i, reporter);
    }
  }
}

}  // namespace trivium::frontend::sparql
