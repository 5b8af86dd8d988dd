#pragma once

// What is true of a plan of the algebra, however it is evaluated. Each answer is derived when a
// strategy or the cost model first asks for it, and is then kept.

#include <map>
#include <optional>

#include "ir/analysis/closure.h"
#include "ir/analysis/recursion.h"

namespace trivium::plan {

class Properties {
 public:
  /// Whether it hands on the rows of a fixpoint that `listsPaths`, so that storing it might never
  /// end.
  bool mustStream(const ir::Plan& plan);
  /// Whether two evaluations may give other rows.
  bool mayVary(const ir::Plan& plan);
  /// Whether no two rows agree on all of `columns`.
  bool hasKey(const ir::Plan& plan, const ir::VarSet& columns);
  size_t fixpointsIn(const ir::Plan& plan);

  // The plan of these is a Fixpoint.

  const std::optional<ir::LinearForm>& linearForm(const ir::Plan& fixpoint);
  const std::optional<ir::Edges>& edges(const ir::Plan& fixpoint);
  /// The fixpoint from its other end, if the `known` columns restrict only that end. Otherwise
  /// null.
  const ir::Reversal* reversalFor(const ir::Plan& fixpoint, const ir::VarSet& known);

  /// Frees what is kept of a plan that no one will ask about again.
  void forget(const ir::Plan& plan) { facts_.erase(plan.identity()); }

 private:
  struct Facts {
    ir::Plan plan;  ///< Keeps the key, its address, from being reused.
    std::optional<bool> mustStream, mayVary;
    std::map<ir::VarSet, bool> keys;
    std::optional<size_t> fixpoints;
    std::optional<std::optional<ir::LinearForm>> linearForm;
    std::optional<std::optional<ir::Edges>> edges;
    std::optional<std::optional<ir::Reversal>> reversal;
  };

  Facts& factsOf(const ir::Plan& plan);

  std::map<const void*, Facts> facts_;
};

/// Whether it has a row for each path, of which there can be exponentially many.
bool listsPaths(const ir::Fixpoint& fixpoint);

/// Whether the operand is a term, or one of the `known` columns.
bool isKnown(const ir::Operand& operand, const ir::VarSet& known);

/// Takes out of `inputs` the first one, and all that chains of shared columns link to it.
std::vector<ir::Plan> takeComponent(std::vector<ir::Plan>& inputs);

/// The columns that are left when those in one input only, and inputs that another covers, have
/// been taken away in turn. None if the join is acyclic. The `given` columns count as one more
/// input.
ir::VarSet columnsOnCycles(const std::vector<ir::Plan>& inputs, const ir::VarSet& given);

}  // namespace trivium::plan
