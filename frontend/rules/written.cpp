#include "frontend/rules/written.h"

#include <algorithm>

#include "frontend/rules/gather.h"
#include "frontend/rules/lower.h"
#include "frontend/sparql/syntax/syntax.h"

namespace trivium::frontend::rules {
namespace {

WrittenRule::Test testOf(const Step& step, const Reporter& reporter) {
  WrittenRule::Test test{std::holds_alternative<Negation>(step.form),
                         std::holds_alternative<Grouping>(step.form)};
  const std::string_view text = reporter.text(step.extent);
  size_t end = 0;
  for (const Lexeme& lexeme : sparql::scanSparql(text)) {
    if (lexeme.span.offset > end) test.pieces.push_back({" "});
    end = lexeme.span.offset + lexeme.span.length;
    const std::string word(text.substr(lexeme.span.offset, lexeme.span.length));
    const bool isVariable = word.starts_with('?') || word.starts_with('$');
    test.pieces.push_back({word, isVariable ? word.substr(1) : ""});
  }
  return test;
}

WrittenRule writtenOf(const Rule& rule, size_t number, Reporter& reporter) {
  WrittenRule written{reporter.source().locate(rule.span)};
  bool isPlain = !rule.isGround && !reasonToRunOnce(rule);
  for (const Step& step : rule.body) {
    if (const auto* triple = std::get_if<Triple>(&step.form)) {
      written.parts.emplace_back(WrittenRule::Match{patternOf(*triple), rule.isGround});
      continue;
    }
    written.parts.emplace_back(testOf(step, reporter));
    if (const auto* negation = std::get_if<Negation>(&step.form)) isPlain &= !negation->isGround;
  }
  if (!isPlain) return written;
  // A test may come later, since no pattern after it has one of its local variables.
  Rule reordered = rule;
  const auto isTriple = [](const Step& step) { return std::holds_alternative<Triple>(step.form); };
  std::erase_if(reordered.body, std::not_fn(isTriple));
  std::ranges::remove_copy_if(rule.body, std::back_inserter(reordered.body), isTriple);
  Reporter silent(reporter.source());
  written.plainBody = lower(reordered, number, silent).body;
  return written;
}

}  // namespace

WrittenRules readWritten(const Options& options) {
  WrittenRules all;
  Reading nothing({}, options, Names::Parameters::Required);
  all.set = rulesFor(nothing, [&](const Document& document, size_t first, Reading& text) {
    all.prefixes.merge(text.names.prefixes());
    all.rules.resize(first);
    for (const Rule& rule : document.rules)
      all.rules.push_back(writtenOf(rule, all.rules.size(), text.reporter));
  });
  all.rules.resize(all.set.rules.size());
  all.warnings = nothing.reporter.warnings();
  return all;
}

}  // namespace trivium::frontend::rules
