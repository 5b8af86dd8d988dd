#include "frontend/cube/instance.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/rename.h"
#include "ir/traverse.h"
#include "support/vocabulary.h"

namespace trivium::frontend::cube {
namespace {

bool hasAggregate(const Plan& plan) {
  return plan.getIf<ir::Aggregate>() ||
         std::ranges::any_of(ir::childrenOf(plan.node()), hasAggregate);
}

/// Whether the plan reads one predicate's triples, whose indexes serve better than a copy.
bool isOneScan(const Plan& plan) {
  size_t scans = 0;
  ir::forEachPlan(plan, [&](const Plan& part) { scans += part.getIf<ir::Scan>() ? 1 : 0; });
  return scans == 1 && plan.size() <= 3;
}

}  // namespace

Plan tuplesOf(const Group& pattern, const sparql::VariableList& variables,
              const sparql::VariableList& required, const sparql::Scope& scope) {
  const Plan rows = sparql::projectOn(sparql::lowerGroup(pattern, scope), variables);
  std::vector<Expr> conditions;
  for (const Variable& variable : required) {
    if (!rows.schema().binds(variable.name)) conditions.push_back(isBound(variable.name));
  }
  return ir::filter(rows, ir::allOf(std::move(conditions)));
}

Instance::Instance(const Schema& schema, CubePlan plan, bool isSelective, Reporter& reporter)
    : schema_(schema), plan_(plan), isSelective_(isSelective), reporter_(reporter) {}

bool Instance::materializes(const Plan& definition) const {
  // Two evaluations that differ would make two instances, and groups are found whole anyway.
  if (plan_ == CubePlan::Materialize || ir::mayVary(definition) || hasAggregate(definition))
    return true;
  if (plan_ == CubePlan::Rewrite || isOneScan(definition)) return false;
  return !isSelective_ || definition.size() > kLargestRepeatedPlan;
}

const Instance::Rows& Instance::rowsOf(const View& view) {
  if (const auto known = rows_.find(&view); known != rows_.end()) return known->second;
  sparql::VariableList head;
  head.add(view.subject);
  if (view.object) head.add(*view.object);
  Reporter& ofView = schema_.file ? schema_.file->reading.reporter : reporter_;
  const sparql::TemporaryGraphs none;
  const sparql::Dataset data({}, none);
  Plan plan = ir::distinct(tuplesOf(view.pattern, head, head, {ofView, sparql::ActiveGraph(data)}));
  if (schema_.file) {
    for (const Diagnostic& warning : ofView.warnings()) reporter_.warn(warning);
  }
  if (materializes(plan)) plan = define("view", plan, plan.schema().names(), definitions_);
  Rows rows{plan, {view.subject.name}};
  if (view.object) rows.columns.push_back(view.object->name);
  return rows_.emplace(&view, std::move(rows)).first->second;
}

Plan Instance::read(const View& view, const std::vector<Operand>& ends) {
  const auto& [plan, columns] = rowsOf(view);
  // Each use has relations of its own, such as those of a path.
  std::map<ir::RelationName, ir::RelationName> copies;
  const auto copyOf = [&, &original = plan](const ir::RelationName& name) {
    if (original.reads(name)) return name;
    return copies.try_emplace(name, ir::freshName(name)).first->second;
  };
  const Plan copy = ir::renameEverywhere(plan, [](const Var& name) { return name; }, copyOf);
  return ir::instantiate(copy, columns, ends);
}

Plan Instance::match(const sparql::TriplePattern& pattern) {
  const auto& [subject, predicate, object] = pattern;
  const Term type = Term::iri(rdf::kType);
  const auto mayBe = [](const Operand& operand, const Term& label) {
    const auto* term = std::get_if<Term>(&operand);
    return !term || *term == label || isParameter(*term);
  };
  const Var s = ir::freshName("s"), p = ir::freshName("p"), o = ir::freshName("o");
  std::vector<Plan> parts;
  for (const View& view : schema_.views) {
    const Term& label = view.label.term;
    const Term& verb = view.isNode() ? type : label;
    if (!mayBe(predicate, verb) || (view.isNode() && !mayBe(object, label))) continue;
    Plan triples = view.isNode() ? read(view, {s}) : read(view, {s, o});
    std::vector<Var> columns = {s};
    std::vector<Operand> operands = {subject};
    const auto addLabel = [&](const Var& column, const Term& term, const Operand& operand) {
      if (operand == Operand(term)) return;
      triples = ir::extend(triples, column, ir::constant(term));
      columns.push_back(column);
      operands.push_back(operand);
    };
    addLabel(p, verb, predicate);
    if (view.isNode()) {
      addLabel(o, label, object);
    } else {
      columns.push_back(o);
      operands.push_back(object);
    }
    parts.push_back(ir::instantiate(triples, columns, operands));
  }
  if (parts.empty()) return Plan(ir::Values{columnsAmong({subject, predicate, object})});
  return ir::unionOf(parts);
}

}  // namespace trivium::frontend::cube
