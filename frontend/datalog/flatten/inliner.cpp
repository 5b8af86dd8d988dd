#include "frontend/datalog/flatten/inliner.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/datalog/flatten/calls.h"
#include "frontend/datalog/flatten/order.h"
#include "frontend/datalog/limits.h"
#include "frontend/datalog/traverse.h"
#include "support/control/checkpoint.h"
#include "support/digraph.h"

namespace trivium::frontend::datalog {
namespace {

bool makesCall(const Rule& rule, bool (*test)(const Term& call)) {
  const auto has = [&](const auto& node) { return hasCall(node, test); };
  return std::ranges::any_of(rule.head, has) || std::ranges::any_of(rule.body, has);
}

/// Why the relation is more than what its rules say of each row, or is better off as a table.
std::string_view obstacleOf(const Relation& relation, const std::vector<LooseRule>& rules) {
  if (!relation.inputs.empty() || !relation.outputs.empty() || relation.printsSize) {
    return "it is an input or an output";
  }
  if (relation.isEquivalence) return "it is an `eqrel`";
  if (!relation.choiceKeys.empty()) return "it has a `choice-domain`";
  if (relation.sizeLimit) return "it has a `.limitsize`";
  for (const LooseRule& loose : rules) {
    if (loose.rule.dominator) return "it has a subsumptive rule";
    if (makesCall(loose.rule, isCounter)) return "it uses `autoinc()`";
  }
  return rules.empty() && relation.facts.size() > 1 ? "it has only facts" : "";
}

}  // namespace

Inliner::Inliner(const std::vector<std::vector<LooseRule>>& rules, const Relations& relations,
                 const Reporter& reporter)
    : relations_(relations), reporter_(reporter), entries_(rules.size()) {
  std::vector<RelationId> candidates;
  Digraph reads(rules.size());
  for (RelationId id = 0; id < rules.size(); ++id) {
    if (!relations.details[id].isInline) continue;
    entries_[id].whyStored = obstacleOf(relations.checked[id], rules[id]);
    if (!entries_[id].whyStored.empty()) continue;
    candidates.push_back(id);
    for (const LooseRule& loose : rules[id]) {
      forEachAtom(loose.rule.body, [&](const Atom& atom) { reads[id].push_back(atom.relation); });
    }
  }
  for (const auto& members : componentsFrom(reads, candidates)) {
    for (const RelationId id : members) {
      if (members.size() > 1 || std::ranges::count(reads[id], id) > 0) {
        keep(id, "it is recursive");
      } else if (std::ranges::binary_search(candidates, id)) {
        define(id, rules[id]);
      }
    }
  }
}

void Inliner::define(RelationId id, const std::vector<LooseRule>& rules) {
  std::vector<LooseRule> definition;
  for (const LooseRule& written : rules) {
    for (LooseRule& loose : expand(written)) {
      entries_[id].canBeStored &= std::holds_alternative<Rule>(order(loose));
      definition.push_back(std::move(loose));
    }
  }
  const auto mayFail = [](const LooseRule& loose) { return makesCall(loose.rule, canFail); };
  if (relations_.storesInline && entries_[id].canBeStored &&
      std::ranges::none_of(definition, mayFail))
    return;
  entries_[id].definition = std::move(definition);
}

const std::vector<LooseRule>* Inliner::definitionOf(RelationId id) const {
  return entries_[id].definition ? &*entries_[id].definition : nullptr;
}

std::vector<LooseRule> Inliner::expand(LooseRule loose) {
  Alternatives<Literal> bodies(1);
  for (const Literal& literal : std::exchange(loose.rule.body, {})) {
    if (const auto* aggregate = std::get_if<Aggregate>(&literal.form)) {
      forEachAtom(aggregate->body, [&](const Atom& atom) {
        if (definitionOf(atom.relation)) keep(atom.relation, "an aggregate reads it");
      });
    }
    const auto* atom = std::get_if<Atom>(&literal.form);
    if (atom && definitionOf(atom->relation) && expandAtom(*atom, bodies, loose.variables))
      continue;
    for (Body& body : bodies) body.push_back(literal);
  }
  std::vector<LooseRule> expanded;
  for (Body& body : bodies) {
    checkpoint();
    Rule rule = loose.rule;
    rule.body = std::move(body);
    LooseRule own = withOwnVariables(std::move(rule), loose.variables);
    if (simplify(own)) expanded.push_back(withOwnVariables(std::move(own.rule), own.variables));
  }
  return expanded;
}

/// Returns false if the atom has to stay.
bool Inliner::expandAtom(const Atom& atom, Alternatives<Literal>& bodies,
                         std::vector<LooseVariable>& variables) {
  const RelationId id = atom.relation;
  std::vector<LooseRule> callees = *definitionOf(id);
  for (const auto& row : relations_.checked[id].facts) callees.push_back({{id, row}});

  const size_t limit = entries_[id].canBeStored ? kLargestOptionalUnfolding : kLargestUnfolding;
  bool fits = true;
  Alternatives<Literal> meaning(atom.isNegated ? 1 : 0);
  for (const LooseRule& callee : callees) {
    checkpoint();
    const VariableId first = variables.size();
    Rule copy = copyInto(variables, callee);
    if (!atom.isNegated) {
      if (auto body = derivation(atom, std::move(copy))) meaning.push_back(std::move(*body));
    } else if (const auto ways = refutation(atom, std::move(copy), first)) {
      fits = fits && conjoin(meaning, *ways, limit);
    } else {
      return keep(id, "it is negated, and the atom does not determine all its variables");
    }
  }
  if (fits && conjoin(bodies, meaning, limit)) return true;
  if (entries_[id].canBeStored) return keep(id, "it is too large");
  const ast::Name& name = relations_.names[id];
  reporter_.exceedLimit(
      name.span,
      fmt::format("inlining `{}` makes more literals than the limit of {}", name.text, limit),
      "ground all variables in its rules, so that it can be stored");
}

bool Inliner::keep(RelationId id, std::string_view reason) {
  entries_[id].whyStored = reason;
  return false;
}

}  // namespace trivium::frontend::datalog
