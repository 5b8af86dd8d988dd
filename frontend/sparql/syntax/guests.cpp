#include "frontend/sparql/syntax/guests.h"

#include <SparqlParser.h>

#include "frontend/common/characters.h"
#include "frontend/rdfpath/lower.h"
#include "frontend/rdfpath/parse.h"
#include "frontend/trial/lower.h"
#include "frontend/trial/parse.h"
#include "support/iri.h"
#include "support/text.h"

namespace trivium::frontend::sparql {
namespace {

/// Of the comment, string or IRI that `rest` starts with, or else 1.
size_t lengthOfPiece(std::string_view rest, bool hasDashComments) {
  if (rest.front() == '#' || (hasDashComments && rest.starts_with("--")))
    return std::min(rest.find_first_of("\r\n"), rest.size());
  if (const size_t length = lengthOfIri(rest))
    return isAbsoluteIri(rest.substr(1, length - 2)) ? length : 1;
  if (rest.front() != '"' && rest.front() != '\'') return 1;
  for (size_t at = 1; at < rest.size() && rest[at] != '\n'; at += rest[at] == '\\' ? 2 : 1) {
    if (rest[at] == rest.front()) return at + 1;
  }
  return 1;
}

}  // namespace

std::optional<Lexeme> scanGuest(const Lexemes& lexemes, std::string_view text) {
  const auto [type, span] = lexemes.back();
  if (type != SparqlParser::Word) return std::nullopt;
  const std::string word = asciiUpper(text.substr(span.offset, span.length));
  const size_t open = text.find_first_not_of(" \t\r\n", span.offset + span.length);
  if ((word != "RDFPATH" && word != "TRIAL") || open == std::string_view::npos || text[open] != '{')
    return std::nullopt;
  size_t depth = 0, at = open;
  do {
    if (text[at] == '{') ++depth;
    if (text[at] == '}') --depth;
    at += lengthOfPiece(text.substr(at), word == "TRIAL");
  } while (depth > 0 && at < text.size());
  // If the braces are not closed, the parser will miss a `}`.
  return Lexeme{SparqlParser::GuestText, {open, at - open}};
}

Guest parseGuest(Span keyword, Span braces, Names& names) {
  Reporter& reporter = names.reporter();
  const Span inside{braces.offset + 1, std::max<size_t>(braces.length, 2) - 2};
  if (reporter.text(inside).find_first_not_of(" \t\r\n") == std::string_view::npos)
    reporter.fail(braces, "expected a query in these braces");
  std::vector<Mention> mentions;
  names.startLending();
  ir::Query query = [&] {
    if (asciiUpper(reporter.text(keyword)) == "RDFPATH") {
      const rdfpath::Query paths = rdfpath::parse(reporter, names, inside);
      mentions = paths.mentions;
      return rdfpath::lower(paths, /*wantsTriples=*/false, reporter);
    }
    const trial::Program program = trial::parse(reporter, names, nullptr, inside);
    mentions = program.mentions();
    return trial::lower(program, /*wantsTriples=*/false);
  }();
  Guest guest{.query = std::move(query)};
  for (const auto& [name, span] : names.endLending()) {
    guest.inputs.push_back({name, span});
    std::erase_if(mentions,
                  [lent = Names::lentAs(name)](const Mention& each) { return each.term == lent; });
  }
  guest.mentions = std::move(mentions);
  for (const ir::Output& output : guest.query.outputs)
    guest.outputs.push_back({output.header, keyword});
  return guest;
}

}  // namespace trivium::frontend::sparql
