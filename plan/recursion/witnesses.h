#pragma once

// Questions about a closure that need not list it. The runtime collapses each strongly connected
// component of its edges, and then knows for each node some witnesses among those that it reaches.

#include "ir/analysis/alternatives.h"
#include "plan/choose/chooser.h"

namespace trivium::plan {

/// An input of a join that follows fixed edges from a seed, any number of times.
struct Reaching {
  /// In the member's columns, as is `seed`, and with `source` for where an edge starts.
  ir::Plan edges;
  ir::Plan seed;
  std::vector<ir::Var> columns;
  std::vector<ir::Operand> operands;
  ir::Var source;
  /// Positions. The edges depend on the `carried` ones, and change the `moving` one.
  std::vector<size_t> carried;
  size_t moving;
  /// If the seed is the edges: the position at which they start.
  std::optional<size_t> origin;

  /// At least all nodes that it reaches, under its operands at the carried and moving positions.
  ir::Plan targets(Chooser& chooser) const;
  /// The same closure, from its other end.
  Reaching reversed() const;
  /// The operands at the carried positions, and then these.
  std::vector<ir::Operand> carriedAnd(const std::vector<ir::Operand>& more) const;
  /// The carried columns, and then these.
  std::vector<ir::Var> carriedColumnsAnd(const std::vector<ir::Var>& more) const;
  /// Whether each row of `input` links its `from` to its `to` by one of the edges or a path of
  /// them.
  bool isFollowedBy(Chooser& chooser, const ir::Plan& input, const ir::Operand& from,
                    const ir::Operand& to) const;
  /// Whether this is a closure, and `input` the same one with its ends swapped.
  bool isUndoneBy(Chooser& chooser, const ir::Plan& input) const;
};

std::optional<Reaching> reachingOf(Chooser& chooser, const ir::Plan& input);

/// The nodes that may be witnesses, and which of them are best. See resource::Witnesses.
struct Candidates {
  /// By default all.
  std::optional<ir::Plan> rows;
  /// The carried cells, the node, and with `best` its value.
  std::vector<ir::Expr> cells;
  std::optional<Reducer> best;
};

/// A relation of the carried terms, a node, and one of up to `count` witnesses. For a closure,
/// those are rows of it. Otherwise the seed has yet to lead to the node.
ir::Relation witnessesOf(Chooser& chooser, const Reaching& reach, const Candidates& candidates,
                         uint32_t count, bool isMutual);

/// Whether finding witnesses costs less than the `calls` of `plan` would.
bool paysToCondense(Chooser& chooser, const Reaching& reach, const ir::Plan& plan,
                    const Request& request);

/// The same rows, where `change` has changed some alternative of the plan. Else nothing.
std::optional<ir::Plan> withAlternativesChanged(
    Chooser& chooser, const ir::Plan& plan, const Request& request, bool asSet,
    const std::function<bool(ir::Alternative&)>& change);

// cycles.cpp

/// The same rows, if a closure in the plan leads only to nodes that are known to lead back. Then it
/// is enough to know that both ends lie in one component.
std::optional<ir::Plan> withCyclesCondensed(Chooser& chooser, const ir::Plan& plan,
                                            const Request& request);

// extremes.cpp

/// Fewer rows that give the same aggregate, if that only asks what the least or the greatest value
/// is that a closure reaches, or whether it reaches any.
std::optional<ir::Plan> withWitnessesOnly(Chooser& chooser, const ir::Aggregate& op,
                                          const Request& request);

}  // namespace trivium::plan
