#include "runtime/read/detect_syntax.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <limits>

#include "runtime/read/turtle/syntax_check.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

constexpr std::string_view kSpace = " \t\r\n";

std::string_view skipSpace(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(kSpace), text.size()));
}

std::optional<Syntax> syntaxByEnding(const std::string& path) {
  std::filesystem::path name = asciiLower(path);
  for (const char* compressed : {".gz", ".bz2", ".xz", ".zst"}) {
    if (name.extension() == compressed) name.replace_extension();
  }
  return syntaxNamed(endingOf(name.string()));
}

/// The first tag of RDF/XML has to declare a namespace, so unlike an IRI it holds a space.
bool looksLikeXml(std::string_view start) {
  if (!start.starts_with('<')) return false;
  const std::string_view tag = start.substr(0, start.find('>'));
  if (tag.find_first_of(kSpace) == std::string_view::npos) return tag.starts_with("<!--");
  return tag.starts_with("<?") || tag.starts_with("<!") || tag.find("xmlns") != std::string::npos;
}

/// The syntax of ontology editors that the text is in, if any. No Turtle can start like these.
std::string_view ontologySyntaxOf(std::string_view start) {
  while (start.starts_with('#') || start.starts_with('!'))
    start = skipSpace(start.substr(std::min(start.find_first_of("\r\n"), start.size())));
  for (const std::string_view word : {"Prefix", "Ontology", "Namespace"}) {
    if (!start.starts_with(word)) continue;
    const std::string_view rest = start.substr(word.size());
    if (skipSpace(rest).starts_with('(')) return "OWL's functional syntax";
    const bool isTurtleSlip =
        word == "Prefix" && rest.starts_with(':') && skipSpace(rest.substr(1)).starts_with('<');
    if (rest.starts_with(':') && !isTurtleSlip) return "OWL's Manchester syntax";
  }
  for (const std::string_view word : {"format-version:", "data-version:", "[Term]", "[Typedef]"}) {
    if (start.starts_with(word)) return "the OBO format";
  }
  return {};
}

void refuseOtherFormats(std::string_view start, const std::string& name) {
  if (const std::string_view syntax = ontologySyntaxOf(start); !syntax.empty()) {
    throw Error({.message = fmt::format("`{}` is in {}, which is not read", name, syntax),
                 .help = "save the ontology as RDF/XML or Turtle"});
  }
  const std::string lower = asciiLower(start.substr(0, 16));
  if (lower.starts_with("<!doctype html") || lower.starts_with("<html ") ||
      (lower.starts_with("<html>") && asciiLower(start).find("<body") != std::string::npos)) {
    throw Error({.message = fmt::format("`{}` is an HTML page, not RDF", name),
                 .help = "a download may have saved an error page; open the file to see"});
  }
}

bool looksLikeJson(std::string_view start) {
  if (start.starts_with('[')) start = skipSpace(start.substr(1));
  return start.starts_with('{') && skipSpace(start.substr(1)).starts_with('"');
}

/// The line and the offset in it up to which `text` fits the syntax.
std::pair<size_t, size_t> reach(std::string_view text, Syntax syntax) {
  try {
    PeekableStream stream(text);
    TextWindow window(stream, "");
    Lexer lexer(window, syntax);
    SyntaxCheck check(lexer, syntax);
    for (Token token = lexer.next(); token.kind != TokenKind::End; token = lexer.next()) {
      check.take(token);
    }
    return {std::numeric_limits<size_t>::max(), 0};
  } catch (const Error& error) {
    const Location& place = *error.diagnostic().location;
    return {place.line, place.inLine.offset};
  }
}

/// N-Quads includes N-Triples, and TriG includes Turtle. With it comes the line up to which it
/// fits.
std::pair<Syntax, size_t> syntaxByContent(std::string_view head) {
  if (head.size() == PeekableStream::kHeadBytes) {
    const size_t lastLineEnd = head.find_last_of("\r\n");
    if (lastLineEnd == std::string_view::npos) return {Syntax::TriG, 0};
    head = head.substr(0, lastLineEnd);
  }
  const auto asLines = reach(head, Syntax::NQuads), asTriG = reach(head, Syntax::TriG);
  return {asLines >= asTriG ? Syntax::NQuads : Syntax::TriG, std::max(asLines, asTriG).first};
}

/// Whether the text has a directive first and a statement later. With less, it could as well be
/// N-Triples with a mistake, which the test suites want refused.
bool opensLikeTurtle(std::string_view head) {
  try {
    PeekableStream stream(head);
    TextWindow window(stream, "");
    Lexer lexer(window, Syntax::TriG);
    SyntaxCheck check(lexer, Syntax::TriG);
    bool hasDirective = false;
    for (Token token = lexer.next(); token.kind != TokenKind::End; token = lexer.next()) {
      const bool startsStatement = check.isBetweenStatements();
      check.take(token);
      if (!startsStatement) continue;
      if (token.kind != TokenKind::AtWord && token.kind != TokenKind::Word) return hasDirective;
      hasDirective |= token.text != "VERSION";
    }
    return false;
  } catch (const SyntaxError&) {
    return false;
  }
}

}  // namespace

std::optional<Syntax> syntaxNamed(std::string_view name) {
  static constexpr std::pair<std::string_view, Syntax> kNames[] = {
      {"nt", Syntax::NTriples},    {"ntriples", Syntax::NTriples}, {"n-triples", Syntax::NTriples},
      {"nq", Syntax::NQuads},      {"nquads", Syntax::NQuads},     {"n-quads", Syntax::NQuads},
      {"ttl", Syntax::Turtle},     {"turtle", Syntax::Turtle},     {"trig", Syntax::TriG},
      {"rdf", Syntax::RdfXml},     {"owl", Syntax::RdfXml},        {"xml", Syntax::RdfXml},
      {"rdfxml", Syntax::RdfXml},  {"rdf/xml", Syntax::RdfXml},    {"jsonld", Syntax::JsonLd},
      {"json-ld", Syntax::JsonLd}, {"csv", Syntax::Csv},           {"tsv", Syntax::Tsv},
      {"tab", Syntax::Tsv}};
  const std::string lower = asciiLower(name);
  for (const auto& [known, syntax] : kNames) {
    if (known == lower) return syntax;
  }
  return std::nullopt;
}

std::optional<Syntax> statedSyntax(const DataFile& file) {
  return file.syntax ? file.syntax : syntaxByEnding(file.path);
}

Syntax detectSyntax(const DataFile& file, std::string_view head, const std::string& name) {
  const std::string_view start = skipSpace(head);
  refuseOtherFormats(start, name);
  if (file.syntax) return *file.syntax;
  if (looksLikeXml(start)) return Syntax::RdfXml;
  if (looksLikeJson(start)) return Syntax::JsonLd;
  const std::optional<Syntax> byEnding = syntaxByEnding(file.path);
  if (!byEnding) {
    const auto [syntax, line] = syntaxByContent(head);
    const bool namesColumns = !file.table.subjects.empty() || !file.table.nodes.empty();
    return namesColumns && line == 1 ? Syntax::Csv : syntax;
  }
  if (isLineBased(*byEnding) && opensLikeTurtle(head)) return Syntax::TriG;
  if (*byEnding != Syntax::RdfXml) return *byEnding;
  // `.owl` and `.rdf` are used for Turtle too.
  const bool isText = !start.starts_with('<') || start.find("</") == std::string_view::npos;
  return isText ? syntaxByContent(head).first : Syntax::RdfXml;
}

}  // namespace trivium::rt
