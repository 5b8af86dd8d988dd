// Nothing is harder to estimate than the size of a relation that is still growing, and no one size
// is right for all rounds. So the planner looks for the size at which another join order becomes
// the better one, and leaves the choice to each round.

#include <algorithm>
#include <utility>

#include "ir/rename.h"
#include "ir/traverse.h"
#include "plan/planner.h"

namespace trivium::plan {

using namespace ir;

namespace {

constexpr double kSizeFactor = 4;
/// With fewer rows any order is quick. A plan that is forced into rounds starts from one row.
constexpr double kFewestRows = 1024;
constexpr double kMostRows = 1e10;

const Join* joinIn(const Plan& rule) {
  if (const auto* op = rule.getIf<Project>()) return joinIn(op->input);
  if (const auto* op = rule.getIf<Filter>()) return joinIn(op->input);
  if (const auto* op = rule.getIf<Extend>()) return joinIn(op->input);
  return rule.getIf<Join>();
}

}  // namespace

void Planner::proposeBySize(const Plan& rule, const Fixpoint& op, const std::vector<Size>& sizes,
                            const Member& head, const Stored& target) {
  const auto member = std::ranges::find_if(
      op.members, [&](const Member& each) { return rule.reads(each.relation.name); });
  const Join* joined = joinIn(rule);
  // The new rows come first, so there is a choice only among two further inputs.
  if (member == op.members.end() || !joined || joined->inputs.size() < 3)
    return propose(rule, head, target, assembler_.depth());

  const Size& expected = sizes[member - op.members.begin()];
  const auto assume = [&](double rows) {
    Size size{rows, expected.distinct};
    for (auto& [name, distinct] : size.distinct) distinct = std::min(distinct, rows);
    estimator_.define(member->relation.name, size, member->columns, Role::Stored);
  };
  const auto orderAt = [&](double rows) {
    assume(rows);
    return orderJoin(joinIn(freshCopyOf(rule))->inputs, {}, {}, 1, estimator_).inputs;
  };
  double mostRows = 1;
  for (const Var& name : member->columns) mostRows *= expected.distinctIn(name);

  std::optional<double> turningPoint;
  double rows = options_.fixpoints == FixpointMethod::Rounds ? 1 : kFewestRows;
  for (std::vector<size_t> order = orderAt(rows);
       (rows *= kSizeFactor) <= std::min(mostRows, kMostRows);) {
    if (const std::vector<size_t> next = orderAt(rows); std::exchange(order, next) != next)
      turningPoint = rows;
  }

  Choose choice{std::get<Stored*>(sources_.at(member->relation.name))->resource};
  for (Block* block : {&choice.ifSmall, &choice.ifLarge}) {
    if (!turningPoint) break;
    assume(block == &choice.ifSmall ? *turningPoint / kSizeFactor : *turningPoint);
    assembler_.openBlock();
    propose(freshCopyOf(rule), head, target, assembler_.depth());
    *block = assembler_.closeBlock();
  }
  estimator_.define(member->relation.name, expected, member->columns, Role::Stored);
  if (!turningPoint) return propose(rule, head, target, assembler_.depth());
  choice.fewestRowsIfLarge = static_cast<uint64_t>(*turningPoint / 2);
  assembler_.addStep(assembler_.depth(), std::move(choice));
}

}  // namespace trivium::plan
