#pragma once

// The statements that add rows to a member of a fixpoint in rounds.

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// A member, and the relation that holds it.
struct Head {
  const ir::Member& member;
  Placed placed;
  /// Once the fixpoint is reached.
  Size size;
};

/// Plans whose union is `plan`.
std::vector<ir::Plan> alternativesOf(const ir::Plan& plan, const Costs& costs);

/// Adds to `block` what proposes `rows`.
void propose(Chooser& chooser, const ir::Plan& rows, const Head& head, choice::Block& block);

/// The same in two ways, if the best join order turns on how large one of the `members` has become.
void proposeBySize(Chooser& chooser, const ir::Plan& rule, const Head& head,
                   const std::vector<Head>& members, choice::Block& block);

/// The same set of `needed` columns, from loops in which equal terms in `key` come together.
ir::Plan groupedBy(Chooser& chooser, const ir::Plan& rule, const ir::Var& key, ir::VarSet needed);

}  // namespace trivium::plan
