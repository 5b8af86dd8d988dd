// Fixpoints in semi-naive rounds, ahead of the body that reads them.

#include <algorithm>

#include "ir/analysis/best_values.h"
#include "ir/analysis/properties.h"
#include "ir/rename.h"
#include "plan/cost/growing_sizes.h"
#include "plan/recursion/fixpoints.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// A growing relation starts with two terms, if need be with padding: the first is its key, and the
/// second can mark a free slot.
Placed declareMember(Catalog& catalog, const Fixpoint& op, const Member& member, size_t depth,
                     double rows) {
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
  Resource::Kind kind = resource::Growing{member.keyed, member.keyed && settlesInAnyOrder(op)};
  if (cells.size() == 2) kind = resource::Pairs{};
  const uint32_t lead = catalog.indexes.leadOf(catalog.relations().size());
  if (const auto led = std::ranges::find(columns, lead);
      lead > 0 && cells.size() > 2 &&
      led < columns.begin() + static_cast<ptrdiff_t>(member.keyColumns()) &&
      cells[lead].type == Type::Term) {
    std::iter_swap(led, std::ranges::find(columns, 0U));
    std::swap(cells.front(), cells[lead]);
  }
  Placed placed = catalog.declare(kind, cells, depth, rows, member.relation.name);
  placed.columns = std::move(columns);
  return placed;
}

/// Tells the rules what to expect of the members, and of what they gain.
void describeToRules(Chooser& chooser, const Recursion& recursion, std::vector<Head>& heads) {
  Catalog& catalog = chooser.catalog;
  // The rules of a linear recursion read only new rows, and its size can often be sampled.
  const std::vector<Size> growing =
      recursion.form ? std::vector{heads.front().size}
                     : sizesWhileGrowing(recursion.op, chooser.estimator, chooser.costs);
  for (size_t i = 0; i < heads.size(); ++i) {
    Head& head = heads[i];
    const RelationName& name = head.member.relation.name;
    const Size gains = growing[i].atMost(std::max(1.0, head.size.rows));
    head.size = growing[i];
    head.gains = catalog
                     .declare(resource::Delta{head.placed.id},
                              catalog.relations()[head.placed.id].cells, 0, gains.rows)
                     .id;
    chooser.estimator.define(name, head.size, head.member.columns);
    chooser.estimator.define(deltaOf(name), gains, head.member.columns, Role::Delta);
  }
}

Decision afterRounds(Chooser& chooser, const Recursion& recursion, bool isFrontier,
                     const Request& request) {
  Catalog& catalog = chooser.catalog;
  const Fixpoint& op = recursion.op;
  const size_t depth = catalog.depthOf(recursion.members);
  const RelationSet names = memberNames(op);
  choice::Rounds rounds{.limit = op.maxRounds,
                        .secondsBeforeTrial = chooser.costs.thresholds.beforeTrial};
  std::vector<Head> heads;
  // Rules point to them.
  heads.reserve(op.members.size());
  std::vector<Size> outcomes;
  std::vector<Proposal> rules;
  for (const Member& member : op.members) {
    const Size& size =
        outcomes.emplace_back(chooser.estimator.sizeOfMember(recursion.plan, member));
    const Placed placed = isFrontier ? catalog.declare(resource::Frontier{}, member.relation.cells,
                                                       depth, size.rows, member.relation.name)
                                     : declareMember(catalog, op, member, depth, size.rows);
    heads.push_back({.member = member,
                     .placed = placed,
                     .size = size,
                     .isInPairs = choice::isOfPairs(catalog.relations(), placed.id)});
    const Head& head = heads.back();
    rounds.members.push_back(placed.id);
    const StepParts step = splitStep(member, names);
    propose(chooser, {member.seed, head}, rounds.seeds);
    // The estimator knows the step's own operators, with the members at their seeds.
    for (const Plan& rows : step.incremental) {
      for (const Plan& rule : alternativesOf(rows, chooser.costs))
        rules.emplace_back(freshCopyOf(rule), head);
    }
    for (const Plan& rows : step.whole) rules.emplace_back(freshCopyOf(rows), head);
    for (const Plan& rows : step.invariant) {
      // Where rounds can be told apart, these rows belong to the first and not to the seed.
      if (op.maxRounds || hasKeyedMember(op)) {
        rules.emplace_back(rows, head);
      } else {
        propose(chooser, {rows, head}, rounds.seeds);
      }
    }
  }

  describeToRules(chooser, recursion, heads);
  for (const Head& head : heads) rounds.gains.push_back(head.gains);
  catalog.openBlock();
  addRules(chooser, rules, heads, rounds);
  rounds.nested = catalog.closeBlock();

  catalog.add(depth, std::move(rounds));
  for (size_t i = 0; i < heads.size(); ++i) {
    const Member& member = heads[i].member;
    catalog.offer(member.relation.name, heads[i].placed);
    chooser.estimator.define(member.relation.name, outcomes[i], member.columns);
  }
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
