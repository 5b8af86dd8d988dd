// Fixpoints in semi-naive rounds, ahead of the body that reads them.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "plan/recursion/fixpoints.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// A growing relation starts with two terms, if need be with padding: the first is its key, and the
/// second can mark a free slot.
Placed declareMember(Catalog& catalog, const Member& member, size_t depth, double rows) {
  const std::vector<CellType>& wanted = member.relation.cells;
  std::vector<uint32_t> columns(wanted.size());
  std::vector<CellType> cells;
  const auto place = [&](bool terms) {
    for (size_t i = 0; i < member.keyColumns(); ++i) {
      if ((wanted[i].type == Type::Term) != terms) continue;
      columns[i] = cells.size();
      cells.push_back(wanted[i]);
    }
  };
  place(true);
  cells.resize(std::max<size_t>(cells.size(), 2), {Type::Term, true});
  place(false);
  for (size_t i = member.keyColumns(); i < columns.size(); ++i) {
    columns[i] = cells.size();
    cells.push_back(wanted[i]);
  }
  Resource::Kind kind = resource::Growing{member.keyed};
  if (cells.size() == 2) kind = resource::Pairs{};
  Placed placed = catalog.declare(kind, cells, depth, rows, member.relation.name);
  placed.columns = std::move(columns);
  return placed;
}

/// Lets the rules read the member and what it has gained. Returns the relation of the latter.
ResourceId offerToRules(Chooser& chooser, const Head& head) {
  Catalog& catalog = chooser.catalog;
  const auto& [name, cells] = head.member.relation;
  const ResourceId gains =
      catalog
          .declare(resource::Delta{head.placed.id}, catalog.relations()[head.placed.id].cells, 0,
                   head.size.rows)
          .id;
  catalog.offer(name, {head.placed.id, head.placed.columns, catalog.depth(), true});
  catalog.offer(deltaOf(name), {gains, head.placed.columns, catalog.depth()});
  chooser.estimator.define(name, head.size, head.member.columns);
  chooser.estimator.define(deltaOf(name), head.size, head.member.columns, Role::Delta);
  return gains;
}

Decision afterRounds(Chooser& chooser, const Recursion& recursion, bool isFrontier,
                     const Request& request) {
  Catalog& catalog = chooser.catalog;
  const Fixpoint& op = recursion.op;
  const size_t depth = catalog.depthOf(recursion.members);
  choice::Rounds rounds{.limit = op.maxRounds};
  std::vector<Head> heads;
  std::vector<StepParts> steps;
  for (const Member& member : op.members) {
    const Size size = chooser.estimator.sizeOfMember(recursion.plan, member);
    const Placed placed = isFrontier ? catalog.declare(resource::Frontier{}, member.relation.cells,
                                                       depth, size.rows, member.relation.name)
                                     : declareMember(catalog, member, depth, size.rows);
    heads.push_back({member, placed, size});
    rounds.members.push_back(placed.id);
    steps.push_back(splitStep(member, memberNames(op)));
    propose(chooser, member.seed, heads.back(), rounds.seeds);
    for (const Plan& rows : steps.back().invariant) {
      // Where rounds can be told apart, these rows belong to the first and not to the seed.
      if (op.maxRounds || hasKeyedMember(op)) {
        steps.back().whole.push_back(rows);
      } else {
        propose(chooser, rows, heads.back(), rounds.seeds);
      }
    }
  }

  catalog.openBlock();
  for (const Head& head : heads) rounds.gains.push_back(offerToRules(chooser, head));
  const auto addRule = [&](const auto& proposeTo) {
    choice::Block statements;
    proposeTo(statements);
    for (choice::Statement& each : statements) catalog.add(catalog.depth(), std::move(each));
  };
  for (size_t i = 0; i < heads.size(); ++i) {
    for (const Plan& rows : steps[i].incremental) {
      for (const Plan& rule : alternativesOf(rows, chooser.costs))
        addRule(
            [&](choice::Block& block) { proposeBySize(chooser, rule, heads[i], heads, block); });
    }
    for (const Plan& rows : steps[i].whole)
      addRule([&](choice::Block& block) { propose(chooser, rows, heads[i], block); });
  }
  rounds.rules = catalog.closeBlock();

  catalog.add(depth, std::move(rounds));
  for (const Head& head : heads) catalog.offer(head.member.relation.name, head.placed);
  return chooser.choose(op.body, request);
}

bool prefersFrontier(Chooser& chooser, const Recursion& recursion, const Request& request) {
  const Member& member = recursion.op.members.front();
  if (chooser.options.fixpoints != FixpointMethod::Auto)
    return chooser.options.fixpoints == FixpointMethod::Rounds;
  if (member.step.makesCalls()) return false;
  // Only a Search can stop when it has found enough.
  const Read* body = soleRead(recursion.op);
  const bool hasGoal = body && std::holds_alternative<Term>(body->operands.front());
  if (!request.standsAlone() || request.stopsEarly || hasGoal) return false;
  const Costs& costs = chooser.costs;
  const double rows = chooser.estimator.sizeOfMember(recursion.plan, member).rows;
  const double seeds = std::max(1.0, chooser.size(recursion.form->seed).rows);
  // A round costs more than a step, so a search along a chain is better left alone.
  const bool isWide = seeds >= costs.thresholds.smallRelation ||
                      chooser.size(member.step).rows > costs.ratios.narrowStep * seeds;
  return isWide && rows >= costs.thresholds.largeRelation;
}

/// One search is one thread's work, so a search pays only if there are many or it has a bitmap.
bool prefersRounds(const Options& options, const Fixpoint& op, const LinearForm& form) {
  if (options.fixpoints != FixpointMethod::Auto) return options.fixpoints == FixpointMethod::Rounds;
  // A round makes its requests together.
  if (op.members.front().step.makesCalls()) return true;
  // Paths may be too many to wait for, and only a search hands them on as it finds them.
  return !op.derivesOnce && !listsPaths(op) && form.stable.size() > 1 &&
         std::ranges::count(form.stable, true) == 0;
}

}  // namespace

std::optional<Decision> asFrontier(Chooser& chooser, const Recursion& recursion,
                                   const Request& request) {
  const std::vector<CellType>& cells = recursion.op.members.front().relation.cells;
  if (!recursion.form || recursion.isCorrelated || cells.size() != 1 ||
      cells.front().type != Type::Term || !prefersFrontier(chooser, recursion, request))
    return std::nullopt;
  return afterRounds(chooser, recursion, true, request);
}

std::optional<Decision> inRounds(Chooser& chooser, const Recursion& recursion,
                                 const Request& request) {
  if (recursion.form &&
      (recursion.isCorrelated || !prefersRounds(chooser.options, recursion.op, *recursion.form)))
    return std::nullopt;
  return afterRounds(chooser, recursion, false, request);
}

}  // namespace trivium::plan
