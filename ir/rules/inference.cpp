#include "ir/rules/inference.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/analysis/nodes.h"
#include "ir/build.h"
#include "ir/entail/merge.h"
#include "ir/rules/relations.h"
#include "ir/traverse.h"
#include "support/digraph.h"

namespace trivium::ir::rules {
namespace {

/// Each definition encloses the next, and all later stages recurse through them.
constexpr size_t kMostRelations = 2000;
/// Likewise through the operators of a relation that is inlined into its reader.
constexpr size_t kDeepestInference = 2000;

/// Whether a reader could tell if a triple matched twice.
enum class Repeats { Harmless, Matter };

Pattern freshPattern() { return {freshName("s"), freshName("p"), freshName("o")}; }

std::vector<Var> columnsOf(const Pattern& pattern) {
  return columnsAmong({pattern.begin(), pattern.end()});
}

/// The matches of `pattern` among the triples of a relation.
Plan matchesIn(const Derived& derived, const Pattern& pattern) {
  const Shape& shape = derived.shape;
  if (shape.covers(pattern)) return Plan(Read{derived.relation, shape.openIn(pattern)});
  const Pattern own = freshPattern();
  const Pattern held = shape.filledFrom(own);
  Plan rows(Read{derived.relation, shape.openIn(own)});
  for (size_t i = 0; i < own.size(); ++i) {
    if (held[i] != own[i]) rows = extend(rows, std::get<Var>(own[i]), valueOf(held[i]));
  }
  return instantiate(rows, columnsOf(own), {pattern.begin(), pattern.end()});
}

/// What a solution must satisfy for `head` to be a triple of RDF.
Expr legalityOf(const Pattern& head, const Rule& rule) {
  std::vector<Expr> conditions;
  const auto* subject = std::get_if<Var>(&head[0]);
  if (subject && !rule.freshNodes.contains(*subject) &&
      !holdsOnlyNodes(rule.body, *subject, nullptr))
    conditions.push_back(call(Function::IsNode, {column(*subject)}));
  const auto bindsPredicate = [&](const Premise& premise) {
    return !premise.isNegated && premise.pattern[1] == head[1];
  };
  if (std::holds_alternative<Var>(head[1]) &&
      std::ranges::none_of(premisesOf(rule.body), bindsPredicate))
    conditions.push_back(call(Function::IsIri, {valueOf(head[1])}));
  return allOf(std::move(conditions));
}

class Inference {
 public:
  Inference(const RuleSet& set, std::vector<Pattern> wanted)
      : rules_(set.rules), derived_(set, std::move(wanted)) {
    if (derived_.all().size() > kMostRelations) {
      throw Error({.message = fmt::format("the answer depends on more inferred predicates and "
                                          "classes than the limit of {}",
                                          kMostRelations),
                   .help = "ask for fewer of them at once"},
                  Failure::Limit);
    }
    for (const std::vector<size_t>& component : componentsOf(dependencies())) define(component);
  }

  const DerivedRelations& derived() const { return derived_; }

  Plan rewritten(const Plan& plan, Repeats repeats) const {
    if (const auto* scan = plan.getIf<Scan>()) {
      if (isGround(*scan)) return scanOf(patternOf(*scan));
      return scan->graph ? plan : matches(patternOf(*scan), repeats);
    }
    // A merge stays whole, for entailment to find.
    for (const Scan& scan : rdfs::mergedScansOf(plan)) {
      if (!scan.graph) return distinct(unionOf({plan, matches(patternOf(scan), repeats)}));
    }
    return mapChildren(plan, [&](const Plan& child) { return rewritten(child, repeats); });
  }

  Plan around(Plan body) const {
    for (size_t at = definitions_.size(); at-- > 0;) body = definitions_[at](body);
    return body;
  }

 private:
  Plan matches(const Pattern& pattern, Repeats repeats) const {
    const std::vector<size_t> sources = derived_.sourcesOf(pattern);
    const bool hasStated = std::ranges::any_of(
        sources, [&](size_t source) { return derived_.all()[source].shape.covers(pattern); });
    const auto allMatches = [&](const Pattern& asked) {
      std::vector<Plan> parts;
      if (!hasStated) parts.push_back(scanOf(asked));
      for (const size_t source : sources) parts.push_back(matchesIn(derived_.all()[source], asked));
      return unionOf(parts);
    };
    if (repeats == Repeats::Harmless || sources.size() + (hasStated ? 0 : 1) == 1)
      return allMatches(pattern);
    // Duplicates go by whole triples, so an ignored position needs a column until then.
    Pattern whole = pattern;
    for (Operand& operand : whole) {
      if (std::holds_alternative<Ignored>(operand)) operand = freshName("any");
    }
    return project(distinct(allMatches(whole)), columnsOf(pattern));
  }

  Digraph dependencies() const {
    Digraph graph;
    for (const Derived& each : derived_.all()) {
      std::set<size_t> sources;
      if (each.earlier) sources.insert(*each.earlier);
      for (const Conclusion& conclusion : each.conclusions) {
        for (const Premise& premise : premisesOf(rules_[conclusion.rule].body)) {
          for (const size_t source : derived_.sourcesOf(premise.pattern)) sources.insert(source);
        }
      }
      graph.emplace_back(sources.begin(), sources.end());
    }
    return graph;
  }

  /// Were all relations that it reads inlined.
  size_t depthOf(const Plan& plan) const {
    if (const auto* leaf = plan.getIf<Read>()) {
      const auto known = depths_.find(leaf->relation.name);
      return known == depths_.end() ? 1 : known->second;
    }
    size_t deepest = 0;
    for (const Plan& child : childrenOf(plan.node())) deepest = std::max(deepest, depthOf(child));
    return deepest + 1;
  }

  void noteDepth(const RelationName& name, const Plan& rows) {
    if (depths_.emplace(name, depthOf(rows)).first->second <= kDeepestInference) return;
    throw Error(
        {.message = fmt::format(
             "the rules that the answer depends on chain more operations than the limit of {}",
             kDeepestInference),
         .help = "state the steps in DATA, and follow them with one recursive rule"},
        Failure::Limit);
  }

  /// All triples of a head must see the same computed values, so those get a relation.
  const Plan& solutionsOf(size_t number) {
    if (const auto known = solutions_.find(number); known != solutions_.end()) return known->second;
    const Rule& rule = rules_[number];
    Plan rows = rewritten(rule.body, rule.runsOnce ? Repeats::Matter : Repeats::Harmless);
    if (rule.runsOnce && (rule.head.size() > 1 || rows.isVolatile())) {
      const std::vector<Var> columns = rows.schema().names();
      const Relation relation = relationFor("solutions", rows, columns);
      noteDepth(relation.name, rows);
      definitions_.emplace_back(
          [=](const Plan& body) { return Plan(Let{relation.name, columns, rows, body}); });
      rows = read(relation, columns);
    }
    return solutions_.emplace(number, std::move(rows)).first->second;
  }

  Plan rowsFrom(Conclusion conclusion, const Shape& shape, const std::vector<Var>& columns) {
    const Rule& rule = rules_[conclusion.rule];
    const Pattern& head = rule.head[conclusion.triple];
    std::vector<std::pair<Var, Expr>> cells;
    for (const Operand& operand : shape.openIn(head))
      cells.emplace_back(columns[cells.size()], valueOf(operand));
    return select(filter(solutionsOf(conclusion.rule), legalityOf(head, rule)), cells);
  }

  Member memberFor(const Derived& derived, const RelationSet& growing) {
    const Pattern pattern = derived.shape.filledFrom(freshPattern());
    const std::vector<Var> columns = columnsOf(pattern);
    std::vector<Plan> seeds = {
        derived.earlier ? matchesIn(derived_.all()[*derived.earlier], pattern) : scanOf(pattern)};
    std::vector<Plan> steps;
    for (const Conclusion& conclusion : derived.conclusions) {
      const Plan rows = rowsFrom(conclusion, derived.shape, columns);
      const auto isRead = [&](const RelationName& name) { return growing.contains(name); };
      (std::ranges::any_of(rows.freeRelations(), isRead) ? steps : seeds).push_back(rows);
    }
    return {derived.relation, columns, unionOf(seeds), unionOf(steps)};
  }

  void define(const std::vector<size_t>& component) {
    RelationSet growing;
    for (const size_t number : component) growing.insert(derived_.all()[number].relation.name);
    std::vector<Member> members;
    members.reserve(component.size());
    for (const size_t number : component)
      members.push_back(memberFor(derived_.all()[number], growing));
    for (const Member& each : members)
      noteDepth(each.relation.name, distinct(unionOf({each.seed, each.step})));
    definitions_.emplace_back([members = std::move(members)](const Plan& body) {
      const Member& first = members.front();
      if (!isNothing(first.step)) return Plan(Fixpoint{members, std::nullopt, body});
      return Plan(Let{first.relation.name, first.columns, distinct(first.seed), body});
    });
  }

  const std::vector<Rule>& rules_;
  DerivedRelations derived_;
  std::map<size_t, Plan> solutions_;
  std::map<RelationName, size_t> depths_;
  /// Each puts itself around a plan. The first is the outermost.
  std::vector<PlanMap> definitions_;
};

}  // namespace

Query withRules(Query query, const RuleSet& set) {
  if (set.rules.empty()) return query;
  std::vector<Pattern> wanted;
  for (const Premise& premise : premisesOf(query.plan)) wanted.push_back(premise.pattern);
  const Inference inference(set, std::move(wanted));
  query.plan = inference.around(inference.rewritten(query.plan, Repeats::Matter));
  return query;
}

Query inferredTriples(const RuleSet& set) {
  const Pattern triple = freshPattern();
  const std::vector<Var> columns = columnsOf(triple);
  const Inference inference(set, {triple});
  std::vector<Plan> parts;
  std::set<Shape> shapes;
  for (const size_t source : inference.derived().sourcesOf(triple)) {
    const Derived& derived = inference.derived().all()[source];
    const Pattern held = derived.shape.filledFrom(triple);
    const Plan unstated = matching(ApplyKind::Anti, matchesIn(derived, held), scanOf(held));
    parts.push_back(select(unstated, {{columns[0], valueOf(held[0])},
                                      {columns[1], valueOf(held[1])},
                                      {columns[2], valueOf(held[2])}}));
    shapes.insert(derived.shape);
  }
  const bool overlap = std::ranges::any_of(shapes, [&](const Shape& shape) {
    return (shape.predicate && shapes.contains({})) ||
           (shape.object && shapes.contains({shape.predicate}));
  });
  const Plan rows = parts.empty() ? Plan(Values{columns}) : unionOf(parts);
  return {inference.around(overlap ? distinct(rows) : rows),
          ResultForm::Triples,
          {{"s", columns[0]}, {"p", columns[1]}, {"o", columns[2]}}};
}

}  // namespace trivium::ir::rules
