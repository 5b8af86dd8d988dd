#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "ir/algebra.h"

namespace trivium::frontend::datalog {

/// A body while it is lowered. It puts off all but joins, so that the planner gets one flat join
/// and the order of the literals does not matter. No expression that it takes may be volatile.
class Conjunction {
 public:
  /// The plan may have columns that `define` has been given.
  void join(const ir::Plan& plan);
  void define(const ir::Var& column, const ir::Expr& value);
  void require(const ir::Expr& condition) { conditions_.push_back(condition); }
  /// Asks for the same term in `column` as `value` gives, if possible by a shared column.
  void equate(const ir::Var& column, const ir::Expr& value);
  void exclude(const ir::Plan& plan) { excluded_.push_back(plan); }

  /// The rows that pass all so far.
  ir::Plan rows() const;
  /// Goes on from these rows alone.
  void restart(const ir::Plan& rows);

 private:
  /// Gives those that are only defined so far to an input.
  void compute(const ir::VarSet& columns);
  std::optional<size_t> inputWith(const ir::VarSet& columns) const;
  /// The same, but joins inputs until there is one.
  size_t gather(const ir::VarSet& columns);

  std::vector<ir::Plan> inputs_;
  std::vector<std::pair<ir::Var, ir::Expr>> definitions_;
  std::vector<ir::Expr> conditions_;
  std::vector<ir::Plan> excluded_;
};

}  // namespace trivium::frontend::datalog
