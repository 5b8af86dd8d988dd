#include "ir/entail/graph_source.h"

#include <algorithm>

#include "ir/build.h"
#include "support/parameter.h"

namespace trivium::ir::rdfs {

bool GraphSource::isFixed() const {
  return !graphs_.empty() && std::ranges::none_of(graphs_, [](const std::optional<Term>& graph) {
    return graph && isParameter(*graph);
  });
}

Plan GraphSource::match(const Operand& subject, const Operand& predicate,
                        const Operand& object) const {
  if (graphs_.empty()) return Plan(Scan{subject, predicate, object, column_});
  std::vector<Plan> scans;
  scans.reserve(graphs_.size());
  for (const std::optional<Term>& graph : graphs_)
    scans.emplace_back(Scan{subject, predicate, object, graph});
  return unionOf(scans);
}

std::vector<Var> GraphSource::columnsOf(const std::vector<Operand>& operands) const {
  std::vector<Var> columns = columnsAmong(operands);
  if (graphColumn()) columns.push_back(column_);
  return columns;
}

Plan GraphSource::keep(const Plan& rows, const std::vector<Operand>& operands) const {
  return project(rows, columnsOf(operands));
}

Plan GraphSource::read(const Relation& relation, std::vector<Operand> operands) const {
  if (graphColumn()) operands.emplace_back(column_);
  return Plan(Read{relation, std::move(operands)});
}

Plan placing(const Plan& rows, const Operand& operand, const Expr& value) {
  if (const auto* name = std::get_if<Var>(&operand)) return extend(rows, *name, value);
  return filter(rows, sameTerm(value, valueOf(operand)));
}

Plan ifNode(const Plan& rows, const Operand& operand) {
  return filter(rows, call(Function::IsNode, {valueOf(operand)}));
}

Plan ifIri(const Plan& rows, const Operand& operand) {
  return filter(rows, call(Function::IsIri, {valueOf(operand)}));
}

Expr isAmong(const Var& name, std::span<const Term> terms) {
  std::vector<Expr> tests;
  tests.reserve(terms.size());
  for (const Term& term : terms) tests.push_back(sameTerm(column(name), constant(term)));
  return anyOf(std::move(tests));
}

}  // namespace trivium::ir::rdfs
