#include <fmt/core.h>

#include "frontend/frontend.h"
#include "frontend/rules/gather.h"
#include "support/iri.h"
#include "support/text.h"

namespace trivium::frontend {
namespace {

/// Blanks, so that no other place moves.
void eraseImports(std::string& text, const rules::Document& document) {
  const std::string lower = asciiLower(text);
  for (const sparql::Constant& import : document.imports) {
    constexpr std::string_view kKeyword = "imports";
    size_t keyword = lower.rfind(kKeyword, import.span.offset - 1);
    // A comment may stand in between.
    const auto isInComment = [&] {
      return lower.find('#', lower.rfind('\n', keyword) + 1) < keyword &&
             lower.find('\n', keyword) < import.span.offset;
    };
    while (isInComment() && lower.rfind(kKeyword, keyword - 1) < keyword)
      keyword = lower.rfind(kKeyword, keyword - 1);
    text.replace(keyword, kKeyword.size(), kKeyword.size(), ' ');
    text.replace(import.span.offset, import.span.length, import.span.length, ' ');
  }
}

bool mayHaveRelativeIri(std::string_view text) {
  for (size_t open = text.find('<'); open != std::string_view::npos;
       open = text.find('<', open + 1)) {
    const size_t end = text.find_first_of("> \t\r\n", open);
    if (end != std::string_view::npos && text[end] == '>' &&
        !isAbsoluteIri(text.substr(open + 1, end - open - 1)))
      return true;
  }
  return false;
}

std::string declarationsFor(const std::string& text, const Options& given) {
  std::string declarations;
  if (!given.baseIri.empty() && mayHaveRelativeIri(text))
    declarations = fmt::format("BASE <{}> ", given.baseIri);
  for (const auto& [name, iri] : given.prefixes) {
    const size_t first = text.find(name + ':');
    const bool startsByDeclaring =
        first != std::string::npos && first > 0 &&
        asciiLower(text.substr(0, text.find_last_not_of(" \t", first - 1) + 1)).ends_with("prefix");
    if (first != std::string::npos && !startsByDeclaring)
      declarations += fmt::format("PREFIX {}: <{}> ", name, iri);
  }
  return declarations;
}

}  // namespace

ir::rules::RuleSet readRules(const Options& options) {
  Reading nothing({}, options, Names::Parameters::Required);
  return rules::rulesFor(nothing);
}

std::vector<Source> selfContainedRules(const Options& options, std::vector<Diagnostic>& warnings) {
  std::vector<Source> texts;
  Reading nothing({}, options, Names::Parameters::Required);
  rules::rulesFor(nothing, [&](const rules::Document& document, size_t /*first*/, Reading& text) {
    Source& own = texts.emplace_back(text.source);
    eraseImports(own.text, document);
    own.text.insert(0, declarationsFor(own.text, text.names.options()));
  });
  std::ranges::copy(nothing.reporter.warnings(), std::back_inserter(warnings));
  return texts;
}

}  // namespace trivium::frontend
