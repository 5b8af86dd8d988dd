#include "ir/rules/maintenance.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/traverse.h"
#include "support/parameter.h"
#include "support/vocabulary.h"

namespace trivium::ir::rules {
namespace {

Term anyTerm() { return Term::iri(rdf::kType); }

std::vector<Plan> scansIn(const Plan& plan) {
  std::vector<Plan> scans;
  forEachPlan(plan, [&](const Plan& part) {
    if (part.getIf<Scan>()) scans.push_back(part);
  });
  return scans;
}

Watch watchOf(Watch::Role role, const Plan& scan) {
  const Scan& op = *scan.getIf<Scan>();
  return {.role = role, .pattern = patternOf(op), .isGround = isGround(op), .scan = scan};
}

void addConditions(const Plan& closed, std::vector<Watch>& watches) {
  const std::vector<Plan> scans = scansIn(closed);
  for (size_t at = 0; at < scans.size(); ++at) {
    Watch& watch = watches.emplace_back(watchOf(Watch::Role::Condition, scans[at]));
    watch.siblings = scans;
    watch.siblings.erase(watch.siblings.begin() + static_cast<ptrdiff_t>(at));
  }
}

void addWatches(const Plan& plan, std::vector<Watch>& watches) {
  if (plan.getIf<Scan>()) return watches.push_back(watchOf(Watch::Role::Premise, plan));
  if (plan.getIf<Aggregate>() || plan.getIf<Distinct>()) return addConditions(plan, watches);
  if (const auto* applied = plan.getIf<Apply>()) {
    addWatches(applied->input, watches);
    return addConditions(applied->body, watches);
  }
  for (const Plan& child : childrenOf(plan.node())) addWatches(child, watches);
}

size_t usesOf(const Var& name, const Rule& rule) {
  size_t uses = 0;
  for (const Pattern& head : rule.head) uses += std::ranges::count(head, Operand(name));
  forEachPlan(rule.body, [&](const Plan& part) {
    if (const auto* op = part.getIf<Scan>())
      uses += std::ranges::count(operandsOf(*op), Operand(name));
    if (const auto* op = part.getIf<Values>()) uses += std::ranges::count(op->columns, name);
    if (const auto* op = part.getIf<Filter>()) uses += columnsOf(op->condition).count(name);
    if (const auto* op = part.getIf<Extend>())
      uses += columnsOf(op->value).count(name) + size_t{op->column == name};
    if (const auto* op = part.getIf<Aggregate>()) uses += std::ranges::count(op->keys, name);
  });
  return uses;
}

bool isNeeded(const Operand& end, const Rule& rule) {
  const auto* name = std::get_if<Var>(&end);
  return name ? usesOf(*name, rule) > 1 : std::holds_alternative<Term>(end);
}

/// The matches that have changed, with the columns of the pattern.
Plan changedMatches(const Watch& watch) {
  const auto operandFor = [&](const Operand& end) {
    const auto* name = std::get_if<Var>(&end);
    return name && std::ranges::count(watch.settled, *name) == 0 ? end : Operand(Ignored{});
  };
  Plan rows(Read{{kChanged, std::vector<CellType>(2)},
                 {operandFor(watch.pattern[0]), operandFor(watch.pattern[2])}});
  for (const Var& name : watch.settled) rows = extend(rows, name, constant(parameterNamed(name)));
  return rows;
}

Plan withSettled(Plan rows, const Watch& watch) {
  for (const Var& name : watch.settled)
    rows = filter(rows, sameTerm(column(name), constant(parameterNamed(name))));
  return rows;
}

Plan withReplaced(const Plan& plan, const Plan& part, const Plan& other) {
  if (plan.identity() == part.identity()) return other;
  return mapChildren(plan, [&](const Plan& child) { return withReplaced(child, part, other); });
}

/// A solution whose head is one of its premises shows nothing. Yet the loss of a reflexive triple
/// would cast doubt on all that such solutions restate.
Expr restatesNoPremise(const Pattern& head, const Rule& rule) {
  std::vector<Watch> watches;
  addWatches(rule.body, watches);
  std::vector<Expr> conditions;
  for (const Watch& premise : watches) {
    if (premise.role != Watch::Role::Premise || premise.isGround || rule.runsOnce ||
        !unifies(premise.pattern, head) ||
        std::ranges::count(premise.pattern, Operand(Ignored{})) > 0)
      continue;
    std::vector<Expr> equalities;
    for (size_t i = 0; i < head.size(); ++i) {
      if (head[i] != premise.pattern[i])
        equalities.push_back(sameTerm(valueOf(head[i]), valueOf(premise.pattern[i])));
    }
    conditions.push_back(negation(allOf(std::move(equalities))));
  }
  return allOf(std::move(conditions));
}

Query asSet(const Plan& rows, const std::vector<Var>& columns) {
  Query query{distinct(project(rows, columns))};
  for (const Var& name : columns) query.outputs.push_back({name, name});
  query.isTakenAsSet = true;
  return query;
}

/// With a rule, only of those solutions that restate none of its premises.
Query triplesOf(const Plan& solutions, std::vector<Pattern> heads, const Rule* rule = nullptr) {
  const std::vector<Var> columns = {freshName("s"), freshName("p"), freshName("o")};
  const bool hasHead = !heads.empty();
  if (!hasHead) heads.push_back({anyTerm(), anyTerm(), anyTerm()});
  std::vector<Plan> triples;
  for (const Pattern& head : heads) {
    std::vector<std::pair<Var, Expr>> cells;
    for (const Operand& operand : head) cells.emplace_back(columns[cells.size()], valueOf(operand));
    triples.push_back(select(
        hasHead && rule ? filter(solutions, restatesNoPremise(head, *rule)) : solutions, cells));
  }
  return asSet(unionOf(triples), columns);
}

/// Without those that any triple of a known predicate meets: looking for one would merge them all.
Plan withoutIdlePremises(const Rule& rule, const Watch& conclusion) {
  Plan body = rule.body;
  for (const Watch& each : watchesOf(rule)) {
    const auto* predicate = std::get_if<Var>(&each.pattern[1]);
    if (each.needsSubject || each.needsObject || each.isGround ||
        (predicate && std::ranges::count(conclusion.settled, *predicate) == 0))
      continue;
    Plan any = unit();
    for (const Var& name : each.scan.value().schema().names())
      any = extend(any, name,
                   constant(predicate && name == *predicate ? parameterNamed(name) : anyTerm()));
    body = withReplaced(body, each.scan.value(), any);
  }
  return body;
}

/// The changed matches, joined with the siblings that they lead to. Filters are left out, as it
/// does no harm to touch too many solutions.
Plan matchesAround(const Watch& watch) {
  Plan rows = changedMatches(watch);
  std::vector<Plan> others = watch.siblings;
  const auto joins = [&](const Plan& scan) {
    const bool isConnected = scan.schema().overlaps(rows.schema());
    if (isConnected) rows = join({rows, scan});
    return isConnected;
  };
  while (std::erase_if(others, joins) > 0) continue;
  return rows;
}

std::vector<Var> keysOf(const Rule& rule, const Watch& watch) {
  std::vector<Var> keys = matchesAround(watch).schema().names();
  std::erase_if(keys, [&](const Var& name) { return !rule.body.schema().has(name); });
  return keys;
}

}  // namespace

std::vector<Watch> watchesOf(const Rule& rule) {
  std::vector<Watch> watches;
  addWatches(rule.body, watches);
  for (const Pattern& head : rule.head) watches.push_back({Watch::Role::Conclusion, head});
  std::vector<Operand> predicates;
  predicates.reserve(watches.size());
  for (const Watch& watch : watches) predicates.push_back(watch.pattern[1]);
  for (Watch& watch : watches) {
    if (watch.role == Watch::Role::Premise) {
      watch.needsSubject = isNeeded(watch.pattern[0], rule);
      watch.needsObject = isNeeded(watch.pattern[2], rule);
    }
    for (const Var& name : columnsAmong({watch.pattern.begin(), watch.pattern.end()})) {
      if (std::ranges::count(predicates, Operand(name)) > 0) watch.settled.push_back(name);
    }
  }
  return watches;
}

Query triplesThrough(const Rule& rule, const Watch& watch) {
  const Plan matches = changedMatches(watch);
  if (watch.scan)
    return triplesOf(withSettled(withReplaced(rule.body, *watch.scan, matches), watch), rule.head,
                     &rule);
  const Plan body = withSettled(withoutIdlePremises(rule, watch), watch);
  return triplesOf(matching(ApplyKind::Semi, matches, body), {watch.pattern});
}

Query solutionsTouched(const Rule& rule, const Watch& watch) {
  const Plan rows = withSettled(matchesAround(watch), watch);
  if (const std::vector<Var> keys = keysOf(rule, watch); !keys.empty()) return asSet(rows, keys);
  const Var all = freshName("all");
  return asSet(extend(rows, all, constant(anyTerm())), {all});
}

Query triplesOfSolutions(const Rule& rule, const Watch& watch) {
  std::vector<Var> keys = keysOf(rule, watch);
  if (keys.empty()) keys = {freshName("all")};
  const Plan touched = read({kChanged, std::vector<CellType>(keys.size())}, keys);
  return triplesOf(join({touched, rule.body}), rule.head, &rule);
}

}  // namespace trivium::ir::rules
