#include "frontend/datalog/flatten/flatten.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/datalog/flatten/inliner.h"
#include "frontend/datalog/flatten/order.h"
#include "frontend/datalog/traverse.h"

namespace trivium::frontend::datalog {
namespace {

std::string helpFor(const Ungrounded& failure, const LooseRule& loose) {
  if (loose.rule.body.empty()) return "a fact holds constants; write a symbol in quotes";
  if (failure.waitsForItself) return "its value depends on a variable that depends on it";
  std::vector<std::string> others;
  bool hasNamesake = false;
  for (const LooseVariable& other : loose.variables) {
    others.push_back(other.name);
    hasNamesake |=
        other.name == failure.variable.name && other.span.offset != failure.variable.span.offset;
  }
  if (hasNamesake && failure.isInAggregate) {
    return "a variable in the aggregated term is never one from outside; in the body, equate a new "
           "variable with it";
  }
  const std::string misspelt = suggestName(failure.variable.name, others);
  return !misspelt.empty() ? misspelt
                           : "make it an argument of an atom without `!`, or equate it with a "
                             "grounded term";
}

/// `whyStored` is given for a rule of an inline relation that must stand on its own.
Rule grounded(const LooseRule& loose, bool isHeadGiven, std::string_view whyStored,
              const Reporter& reporter) {
  auto outcome = order(loose, isHeadGiven);
  if (auto* rule = std::get_if<Rule>(&outcome)) return std::move(*rule);
  const auto& failure = std::get<Ungrounded>(outcome);
  const auto& [name, type, span] = failure.variable;
  if (name == "_") {
    reporter.fail(span, "this `_` has no value",
                  "it can be an argument of an atom, or a field of a value that is grounded");
  }
  reporter.fail(span, fmt::format("{} is not grounded", reporter.quote(span)),
                whyStored.empty()
                    ? helpFor(failure, loose)
                    : fmt::format("the relation cannot be inlined, as {}", whyStored));
}

void renumberRelations(Body& body, const std::vector<RelationId>& ids) {
  for (Literal& literal : body) {
    if (auto* atom = std::get_if<Atom>(&literal.form)) atom->relation = ids[atom->relation];
    if (auto* inner = std::get_if<Aggregate>(&literal.form)) renumberRelations(inner->body, ids);
  }
}

}  // namespace

void flatten(std::vector<std::vector<LooseRule>> rules, Relations relations,
             const Reporter& reporter, Program& program) {
  Inliner inliner(rules, relations, reporter);
  for (RelationId id = 0; id < rules.size(); ++id) {
    if (inliner.definitionOf(id)) continue;
    for (LooseRule& written : std::exchange(rules[id], {})) {
      std::ranges::move(inliner.expand(std::move(written)), std::back_inserter(rules[id]));
    }
  }

  std::vector<RelationId> ids(rules.size());
  for (RelationId id = 0; id < rules.size(); ++id) {
    const auto* definition = inliner.definitionOf(id);
    const bool isGone = definition && inliner.whyStored(id).empty();
    for (const LooseRule& loose : definition ? *definition : rules[id]) {
      Rule rule = grounded(loose, isGone, inliner.whyStored(id), reporter);
      if (!isGone) program.rules.push_back(std::move(rule));
    }
    ids[id] = program.relations.size();
    if (!isGone) program.relations.push_back(std::move(relations.checked[id]));
  }
  for (Rule& rule : program.rules) {
    rule.relation = ids[rule.relation];
    renumberRelations(rule.body, ids);
  }
}

}  // namespace trivium::frontend::datalog
