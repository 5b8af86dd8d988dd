#include <fmt/core.h>

#include "frontend/common/characters.h"
#include "frontend/sparql/syntax/builder.h"

namespace trivium::frontend::sparql {

Variable Builder::variable(antlr4::tree::TerminalNode* token) {
  const Span span = spanOf(token);
  return variable(nameAt(span).substr(1), span);
}

Variable Builder::variable(std::string name, Span span) {
  if (!hasOnlyVariableCharacters(name) || findForeignCharacter(name)) {
    reporter_.fail(
        span, fmt::format("{} has a character that no variable may hold", reporter_.quote(span)));
  }
  std::optional<Term> value = names_.findParameter(name, span);
  return {.name = std::move(name), .span = span, .value = std::move(value)};
}

Node Builder::variableOrIri(Parser::VariableOrIriContext* tree) {
  if (auto* token = tree->Variable()) return variable(token);
  return Constant{iri(tree->iri()), spanOf(tree)};
}

Term Builder::constant(Parser::ConstantContext* tree) {
  auto* name = tree->iri();
  return name ? iri(name) : literal(tree->literal());
}

Term Builder::literal(Parser::LiteralContext* tree) {
  if (tree->number()) return numberTerm(text(tree));
  if (!tree->String()) return Term::boolean(tree->TRUE() != nullptr);
  const std::string content = stringContent(reporter_, spanOf(tree->String()));
  if (auto* token = tree->LanguageTag()) {
    const std::string_view tag = text(token).substr(1);
    if (tag.find("--") != std::string_view::npos && !tag.ends_with("--ltr") &&
        !tag.ends_with("--rtl"))
      reporter_.fail(spanOf(token), "a direction is `--ltr` or `--rtl`");
    return Term::tagged(content, tag);
  }
  Parser::IriContext* datatype = tree->iri();
  if (!datatype) return Term::string(content);
  if (auto* token = datatype->Iri()) return Term::typed(content, iriReference(token));
  if (needsIrisNow_) return Term::typed(content, iri(datatype).view().content());
  return names_.typed(content, nameAt(spanOf(datatype)), spanOf(datatype));
}

Term Builder::iri(Parser::IriContext* tree) {
  if (auto* token = tree->Iri()) return names_.iri(iriReference(token));
  const Span span = spanOf(tree);
  const std::string name = nameAt(span);
  // Hints are dropped by their IRIs.
  const bool isNeeded = needsIrisNow_ || prefixOf(name) == "hint";
  return isNeeded ? names_.expandNow(name, span) : names_.expand(name, span);
}

std::string Builder::nameAt(Span span) const {
  const std::string_view written = reporter_.text(span);
  if (declaresVersion12_ && (written.find("\\u") != std::string_view::npos ||
                             written.find("\\U") != std::string_view::npos)) {
    reporter_.fail(span,
                   "in SPARQL 1.2 only strings and IRIs in angle brackets may escape a code point",
                   "write the character itself");
  }
  return unescapeName(reporter_, span);
}

std::string Builder::iriReference(antlr4::tree::TerminalNode* token) {
  const Span span = spanOf(token);
  return names_.resolve(iriText({span.offset + 1, span.length - 2}));
}

std::string Builder::iriText(Span span) {
  std::string reference = unescapeName(reporter_, span);
  if (Term::iri(reference).view().escapedContent() != reference) {
    reporter_.fail(
        span, fmt::format("{} escapes a character that no IRI may hold", reporter_.quote(span)),
        "percent-encode it, as in `%20` for a space");
  }
  return reference;
}

}  // namespace trivium::frontend::sparql
