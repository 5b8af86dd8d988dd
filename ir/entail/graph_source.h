#pragma once

#include <span>
#include <vector>

#include "ir/algebra.h"
#include "ir/entail/graph_facts.h"

namespace trivium::ir::rdfs {

/// The stated triples that the rules start from. If it stands for each named graph on its own,
/// every plan has a column with the graph's name, so that no join crosses from one to another.
class GraphSource {
 public:
  explicit GraphSource(GraphList graphs) : graphs_(std::move(graphs)) {}

  /// Whether facts about its graphs are not just an upper bound.
  bool isFixed() const;
  /// Null unless it stands for each named graph.
  const Var* graphColumn() const { return graphs_.empty() ? &column_ : nullptr; }

  /// In a merge, a triple matches once for each graph that has it.
  Plan match(const Operand& subject, const Operand& predicate, const Operand& object) const;
  /// The columns among the operands, and then that of the graph.
  std::vector<Var> columnsOf(const std::vector<Operand>& operands) const;
  /// Projects on `columnsOf` the operands.
  Plan keep(const Plan& rows, const std::vector<Operand>& operands) const;
  /// Of a relation whose last column is that of the graph, if there is one.
  Plan read(const Relation& relation, std::vector<Operand> operands) const;

 private:
  GraphList graphs_;
  Var column_ = freshName("graph");
};

/// The rows with `value` at the operand: as a new column, or if that is a term, where it is equal.
Plan placing(const Plan& rows, const Operand& operand, const Expr& value);
/// The rows in which the operand can be a subject.
Plan ifNode(const Plan& rows, const Operand& operand);
/// The rows in which it can be a predicate.
Plan ifIri(const Plan& rows, const Operand& operand);
Expr isAmong(const Var& name, std::span<const Term> terms);

}  // namespace trivium::ir::rdfs
