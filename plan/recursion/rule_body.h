#pragma once

// A rule is a join, and above that some operators that take its rows one by one.

#include "plan/choose/chooser.h"

namespace trivium::plan {

struct RuleBody {
  std::vector<ir::Plan> inputs;
  /// Of a filter right above the join.
  std::vector<ir::Expr> conditions;
  /// The column that becomes the head's key, if that has one.
  std::optional<ir::Var> key;
  /// What the operators above the join and its conditions read.
  ir::VarSet readAbove;
  /// Those operators make no term.
  bool onlyPicks = true;
  /// The position of the one input that reads new rows.
  size_t delta = 0;
};

bool worksRowByRow(const ir::Plan& plan);

/// Nothing unless any part of the join's rows gives a part of the rule's, the same each time, and
/// one input reads new rows. `key` is a column of the rule.
std::optional<RuleBody> bodyOf(Chooser& chooser, const ir::Plan& rule,
                               const std::optional<ir::Var>& key);

/// The rule with `rows` in place of its join and that join's conditions.
ir::Plan withBody(const ir::Plan& rule, const ir::Plan& rows);

}  // namespace trivium::plan
