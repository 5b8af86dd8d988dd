#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "frontend/common/plans.h"
#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparql {

using TriplePattern = std::array<Operand, 3>;

/// The graphs that WITH RECURSIVE has defined so far, each a relation of three terms.
using TemporaryGraphs = std::map<Term, ir::Relation>;

/// The temporary graphs that a loop defines only after it has read them, and that hold their stored
/// triples until then. Each has a plan without columns, which has a row once it is defined.
using PendingGraphs = std::map<Term, Plan>;

/// The graphs that one query sees, given its FROM clauses. A temporary graph hides a stored one.
class Dataset {
 public:
  using Matcher = std::function<Plan(const TriplePattern&)>;

  Dataset(const std::vector<From>& clauses, const TemporaryGraphs& temporary,
          PendingGraphs pending = {});
  /// A default graph that is computed, and no other.
  explicit Dataset(Matcher matchDefault);

  Plan matchDefault(const TriplePattern& pattern) const;
  Plan matchNamed(const Term& graph, const TriplePattern& pattern) const;
  Plan matchAnyNamed(const Var& graph, const TriplePattern& pattern) const;

  /// A row for each graph that `GRAPH ?g` ranges over.
  Plan names(const Var& column) const;
  /// One row if GRAPH can name `graph`, else none.
  Plan existence(const Term& graph) const;

 private:
  Plan match(const Term& graph, const TriplePattern& pattern) const;
  /// As GRAPH sees a temporary graph, which FROM NAMED need not list.
  Plan matchTemporary(const Term& graph, const TriplePattern& pattern) const;
  Plan existenceOfStored(const Term& graph) const;
  /// For a parameter: the rows of whichever temporary graph it names, or else of a stored one.
  Plan forGraphNamedBy(const Term& parameter, const std::function<Plan(const Term&)>& inTemporary,
                       const Plan& inStored) const;
  bool lists(const Term& graph) const;
  Plan withoutHiddenGraphs(Plan stored, const Var& graph) const;

  const TemporaryGraphs& temporary_;
  PendingGraphs pending_;
  Matcher computedDefault_;
  std::vector<std::optional<Term>> merged_;  ///< Absent: the stored default graph.
  std::optional<std::vector<Term>> named_;   ///< Absent: all graphs.
};

/// The graph in which patterns are matched.
///
/// Under `GRAPH ?g` all graphs are matched at once, and a hidden column tells them apart. A plan
/// without that column has the same rows in every graph.
class ActiveGraph {
 public:
  /// `graph` is a name, the hidden column, or absent for the default graph.
  explicit ActiveGraph(const Dataset& dataset, std::optional<Operand> graph = std::nullopt)
      : dataset_(&dataset), graph_(std::move(graph)) {}

  const Dataset& dataset() const { return *dataset_; }
  /// The hidden column, if there is one.
  const Var* column() const { return graph_ ? std::get_if<Var>(&*graph_) : nullptr; }

  Plan match(const TriplePattern& pattern) const;
  /// The same rows, but certain to have the hidden column.
  Plan perGraph(Plan plan) const;
  Plan unite(std::vector<Plan> plans) const;
  /// Keeps the hidden column too.
  Plan project(Plan plan, std::vector<Var> columns) const;

 private:
  const Dataset* dataset_;
  std::optional<Operand> graph_;
};

}  // namespace trivium::frontend::sparql
