#include "ir/rules/clause.h"

#include <algorithm>
#include <stdexcept>

#include "ir/build.h"

namespace trivium::ir::rules {
namespace {

void addConjuncts(const Plan& plan, Clause& clause) {
  if (const auto* scan = plan.getIf<Scan>(); scan && !scan->graph) {
    clause.body.push_back(patternOf(*scan));
  } else if (const auto* filtered = plan.getIf<Filter>()) {
    addConjuncts(filtered->input, clause);
    std::ranges::copy(conjunctsOf(filtered->condition), std::back_inserter(clause.conditions));
  } else if (const auto* joined = plan.getIf<Join>()) {
    for (const Plan& input : joined->inputs) addConjuncts(input, clause);
  } else if (!isUnit(plan)) {
    throw std::logic_error("the rule " + clause.name + " does more than join and filter");
  }
}

std::vector<Pattern> patternsOf(const Clause& clause) {
  std::vector<Pattern> patterns = clause.body;
  if (clause.head) patterns.push_back(*clause.head);
  return patterns;
}

Clause withOperands(Clause clause, const std::function<Operand(const Operand&)>& change) {
  for (Pattern& pattern : clause.body) std::ranges::transform(pattern, pattern.begin(), change);
  if (clause.head) std::ranges::transform(*clause.head, clause.head->begin(), change);
  for (Expr& condition : clause.conditions)
    condition = replaceColumns(condition, [&](const Var& name) { return valueOf(change(name)); });
  return clause;
}

bool hasAnyOf(const Pattern& pattern, const VarSet& names) {
  return std::ranges::any_of(pattern, [&](const Operand& operand) {
    const auto* name = std::get_if<Var>(&operand);
    return name && names.contains(*name);
  });
}

void addVariables(const Pattern& pattern, VarSet& names) {
  for (const Var& name : columnsAmong({pattern.begin(), pattern.end()})) names.insert(name);
}

/// Drops those of `knownTrue` that no variable connects with the rest of the clause.
void dropUnconnected(Clause& clause, std::vector<Pattern> knownTrue) {
  VarSet used;
  for (const Pattern& pattern : patternsOf(clause)) {
    if (std::ranges::count(knownTrue, pattern) == 0) addVariables(pattern, used);
  }
  addVariables(*clause.head, used);
  for (const Expr& condition : clause.conditions) used.merge(ir::columnsOf(condition));
  const auto connects = [&](const Pattern& pattern) {
    const bool isConnected = hasAnyOf(pattern, used);
    if (isConnected) addVariables(pattern, used);
    return isConnected;
  };
  while (std::erase_if(knownTrue, connects) > 0) continue;
  std::erase_if(clause.body,
                [&](const Pattern& pattern) { return std::ranges::count(knownTrue, pattern) > 0; });
}

/// The body without all that has `name`. Nothing if a condition then lacks a variable.
std::optional<Plan> solutionsWithout(Clause clause, const Var& name) {
  std::erase_if(clause.body, [&](const Pattern& pattern) { return hasAnyOf(pattern, {name}); });
  std::erase_if(clause.conditions,
                [&](const Expr& condition) { return ir::columnsOf(condition).contains(name); });
  VarSet bound;
  for (const Pattern& pattern : clause.body) addVariables(pattern, bound);
  const bool isClosed = std::ranges::all_of(clause.conditions, [&](const Expr& condition) {
    return std::ranges::includes(bound, ir::columnsOf(condition));
  });
  return isClosed ? std::optional(solutionsOf(clause)) : std::nullopt;
}

}  // namespace

std::vector<Clause> clausesOf(const Rule& rule) {
  Clause clause{rule.name};
  addConjuncts(rule.body, clause);
  if (rule.head.empty()) return {clause};
  std::vector<Clause> clauses;
  for (const Pattern& head : rule.head) clauses.emplace_back(clause).head = head;
  return clauses;
}

Plan solutionsOf(const Clause& clause) {
  std::vector<Plan> scans;
  std::ranges::transform(clause.body, std::back_inserter(scans), scanOf);
  return filter(join(scans), allOf(clause.conditions));
}

std::set<Term> constantsOf(const Clause& clause) {
  std::set<Term> terms;
  for (const Pattern& pattern : patternsOf(clause)) {
    for (const Operand& operand : pattern) {
      if (const auto* term = std::get_if<Term>(&operand)) terms.insert(*term);
    }
  }
  return terms;
}

Clause substituted(Clause clause, const Substitution& terms) {
  return withOperands(std::move(clause), [&](const Operand& operand) {
    const auto* term = std::get_if<Term>(&operand);
    return term ? Operand(trivium::substituted(*term, terms)) : operand;
  });
}

std::vector<Var> openPredicatesOf(const Clause& clause) {
  std::vector<Operand> predicates;
  for (const Pattern& pattern : patternsOf(clause)) predicates.push_back(pattern[1]);
  return columnsAmong(predicates);
}

Clause guardOf(const Clause& clause) {
  const auto isOpen = [](const Pattern& each) { return std::holds_alternative<Var>(each[1]); };
  VarSet ends;
  for (const Pattern& pattern : patternsOf(clause)) {
    if (isOpen(pattern)) addVariables({pattern[0], Ignored{}, pattern[2]}, ends);
  }
  Clause guard{.name = clause.name, .body = clause.body};
  std::erase_if(guard.body, [&](const Pattern& pattern) {
    return isOpen(pattern) || hasAnyOf({pattern[0]}, ends);
  });
  return guard;
}

std::optional<Clause> instanceOf(const Clause& clause, const std::vector<Term>& predicates) {
  if (std::ranges::any_of(predicates, [](const Term& term) {
        return term.view().isLiteral() || term.view().isTriple();
      }))
    return std::nullopt;
  const std::vector<Var> open = openPredicatesOf(clause);
  const auto settle = [&](const Operand& operand) {
    const auto* name = std::get_if<Var>(&operand);
    const auto found = name ? std::ranges::find(open, *name) : open.end();
    return found == open.end() ? operand : Operand(predicates[found - open.begin()]);
  };
  Clause instance = withOperands(clause, settle);
  if (!instance.head) return instance;
  if (std::ranges::count(instance.body, *instance.head) > 0) return std::nullopt;
  dropUnconnected(instance, withOperands(guardOf(clause), settle).body);
  return instance;
}

std::optional<Query> spanningTriplesOf(const Clause& clause) {
  const Pattern& head = *clause.head;
  const std::vector<Var> ends = columnsAmong({head[0], head[2]});
  if (ends.size() != 2) return std::nullopt;
  const auto hasBoth = [&](const Pattern& pattern) {
    return hasAnyOf(pattern, {ends[0]}) && hasAnyOf(pattern, {ends[1]});
  };
  const auto testsBoth = [&](const Expr& condition) {
    const VarSet tested = ir::columnsOf(condition);
    return tested.contains(ends[0]) && tested.contains(ends[1]);
  };
  const std::array sides = {solutionsWithout(clause, ends[1]), solutionsWithout(clause, ends[0])};
  if (std::ranges::any_of(clause.body, hasBoth) ||
      std::ranges::any_of(clause.conditions, testsBoth) || !sides[0] || !sides[1])
    return std::nullopt;

  std::vector<Var> keys = sides[0]->schema().names();
  std::erase_if(keys, [&](const Var& name) { return !sides[1]->schema().has(name); });
  if (keys.empty()) return std::nullopt;
  const Var partner = freshName("partner");
  const std::vector<Var> columns = {freshName("s"), freshName("p"), freshName("o")};
  std::vector<Plan> links;
  for (size_t side = 0; side < 2; ++side) {
    const Plan partners(
        Aggregate{*sides[1 - side], keys, {{partner, Reducer::Sample, ends[1 - side]}}});
    const Expr own = column(ends[side]), other = column(partner);
    links.push_back(
        select(filter(join({*sides[side], partners}), negation(sameTerm(own, other))),
               {{columns[0], own}, {columns[1], valueOf(head[1])}, {columns[2], other}}));
  }
  return Query{unionOf(links),
               ResultForm::Solutions,
               {{"s", columns[0]}, {"p", columns[1]}, {"o", columns[2]}}};
}

}  // namespace trivium::ir::rules
