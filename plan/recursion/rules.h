#pragma once

// The statements that add rows to the members of a fixpoint in rounds.

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// A member, and the relations that hold it.
struct Head {
  const ir::Member& member;
  Placed placed;
  /// Of the rows that it gained in the last round.
  ResourceId gains = 0;
  /// What its rules expect of it.
  Size size;
  bool isInPairs = false;
};

/// Rows for a member, or a join that the rules of several go on from.
struct Proposal {
  struct Target {
    const Head* head;
    /// If present, these are its rows. It reads each of the join's as `row`.
    std::optional<ir::Plan> rest;
    ir::Origin origin = 0;
  };

  Proposal(ir::Plan rows, const Head& head);
  Proposal withRows(ir::Plan others) const;

  ir::Plan rows;
  std::vector<Target> targets;
  /// The column by which its rows had better come together, as they go to lists of terms.
  std::optional<ir::Var> key;
  /// Each key has a list of many terms.
  bool isOfPairs = false;
  ir::RelationName row;
  /// The columns of `rows` that the targets read.
  std::vector<ir::Var> columns;
};

/// A rule, or several as one.
struct SharedRule {
  Proposal together;
  /// Empty for a rule that stands alone.
  std::vector<Proposal> apart;
};

// rules.cpp

/// Plans whose union is `plan`.
std::vector<ir::Plan> alternativesOf(const ir::Plan& plan, const Costs& costs);
/// Adds to `block` what proposes the rows, in the arrangement that suits their member.
void propose(Chooser& chooser, const Proposal& proposal, choice::Block& block);
/// The same for the plan as it stands.
void proposeAtOnce(Chooser& chooser, const Proposal& proposal, choice::Block& block);

// keys_first.cpp

/// The same set of `needed` columns, from loops in which equal terms in `key` come together.
ir::Plan groupedBy(Chooser& chooser, const ir::Plan& rule, const ir::Var& key, ir::VarSet needed);

// shared_joins.cpp

/// The same rules, with those united that have a long part of their joins in common.
std::vector<SharedRule> withJoinsShared(Chooser& chooser, const std::vector<Proposal>& rules);

// orders.cpp

/// Other join orders that may prove better for a rule which reads the `growing` members, the
/// likelier first. The order that would be chosen anyway is among them only if `wantsUsual`.
std::vector<ir::Plan> otherOrdersOf(Chooser& chooser, const Proposal& rule,
                                    const std::vector<const Head*>& growing, bool wantsUsual);

// ways.cpp

/// Chooses the ways of each rule. The open block is that of the round.
void addRules(Chooser& chooser, const std::vector<Proposal>& rules,
              const std::vector<Head>& members, choice::Rounds& rounds);

}  // namespace trivium::plan
