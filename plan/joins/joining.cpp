// The steps that every method of joining is made of.

#include <algorithm>
#include <limits>

#include "ir/traverse.h"
#include "plan/choose/access.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Whether a scan leaves no position open but that of `name`, so that a term for it is a row.
bool isDecidedBy(const Plan& input, const Schema& row, const Var& name) {
  if (!input.getIf<Scan>()) return false;
  return std::ranges::count_if(operandsOf(input), [&](const Operand& operand) {
           const Var* own = std::get_if<Var>(&operand);
           return own ? *own == name || !row.has(*own) : !std::holds_alternative<Term>(operand);
         }) == 1;
}

}  // namespace

std::vector<Expr> conditionsOn(const Plan& plan, std::vector<Expr> conditions) {
  std::erase_if(conditions, [&](const Expr& condition) {
    return isVolatile(condition) ||
           !std::ranges::all_of(columnsOf(condition),
                                [&](const Var& name) { return plan.schema().binds(name); });
  });
  return conditions;
}

size_t Joining::boundColumnsAt(size_t turn) const {
  return std::ranges::count_if(inputs[turn].schema(),
                               [&](const Column& each) { return steps.row().has(each.name); });
}

void Joining::joinWhole(size_t turn, const VarSet& leading) {
  const VarSet& together = turn == 0 && !request.together.empty() ? request.together : leading;
  steps.loopOver(restricted(*this, turn),
                 {.together = together, .stopsEarly = turn == 0 && request.stopsEarly});
  joined[turn] = true;
}

void Joining::intersect(const Var& name, const std::vector<size_t>& turns) {
  choice::Intersect op{name};
  double shortest = std::numeric_limits<double>::max();
  for (const size_t turn : turns) {
    const Plan& input = inputs[turn];
    op.ranges.push_back(rangeOf(chooser, input, steps.row(), {name}));
    shortest = std::min(shortest, op.ranges.back().rowsPerCall);
    joined[turn] = isDecidedBy(input, steps.row(), name);
    if (std::ranges::count(operandsOf(input), Operand(name)) == 1)
      checked[turn] = boundColumnsAt(turn) + 1;
  }
  const double work = steps.site.calls * choice::workOfIntersecting(shortest);
  op.mayMark = chooser.options.joins == JoinMethod::Multiway ||
               (work > chooser.costs.thresholds.moreCode && !request.stopsEarly);
  steps.add({std::move(op)});
  steps.site.calls *= shortest;
}

void Joining::testEarly() {
  std::erase_if(sieves, [&](const auto& sieve) {
    const bool isDue = steps.row().typeOf(sieve.first) == CellType{};
    if (isDue) steps.add({choice::Sift{sieve.first, sieve.second}});
    return isDue;
  });
  const auto noneLeft = [&](const auto& matters) {
    for (size_t turn = 0; turn < inputs.size(); ++turn) {
      if (!joined[turn] && matters(inputs[turn])) return false;
    }
    return true;
  };
  const auto isFinal = [&](const Var& name) {
    return steps.row().binds(name) ||
           noneLeft([&](const Plan& input) { return input.schema().has(name); });
  };
  std::erase_if(conditions, [&](const Expr& condition) {
    const bool isDue = isVolatile(condition) ? noneLeft([](const Plan&) { return true; })
                                             : std::ranges::all_of(columnsOf(condition), isFinal);
    if (isDue) steps.add({choice::Keep{condition}});
    return isDue;
  });
}

}  // namespace trivium::plan
