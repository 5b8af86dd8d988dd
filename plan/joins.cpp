#include "plan/joins.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Whether the inputs can be joined a variable at a time: they share only terms that are bound.
bool shareBoundTerms(const std::vector<Plan>& inputs) {
  std::map<Var, CellType> seen;
  for (const Plan& input : inputs) {
    for (const Column& each : input.schema()) {
      const auto [first, isNew] = seen.emplace(each.name, each.cell);
      if (!isNew && (each.cell != CellType{} || first->second != CellType{})) return false;
    }
  }
  return true;
}

/// The one column that a scan adds to `row`, if it leaves no other position open.
std::optional<Var> soleOpenColumn(const Plan& input, const Bindings& row) {
  if (!input.getIf<Scan>()) return std::nullopt;
  std::vector<Operand> open = operandsOf(*input.getIf<Scan>());
  std::erase_if(open, [&](const Operand& operand) {
    const Var* name = std::get_if<Var>(&operand);
    return name ? row.contains(*name) : std::holds_alternative<Term>(operand);
  });
  const Var* name = open.size() == 1 ? std::get_if<Var>(&open.front()) : nullptr;
  return name ? std::optional(*name) : std::nullopt;
}

/// By input: what grouping the join's rows by `keys` loses to cache misses if the loops start
/// there. A scan that has some of the keys hands on their terms in turn, and few groups are in use
/// at once.
std::vector<double> costsOfGrouping(const Plan& plan, const VarSet& keys, Estimator& estimator) {
  constexpr double kCostOfMiss = 8;
  const Size& size = estimator.size(plan);
  std::vector<double> costs;
  for (const Plan& input : plan.getIf<Join>()->inputs) {
    double inUse = 1;
    double rowsInTurn = size.rows;
    for (const Var& key : keys) {
      if (input.getIf<Scan>() && input.schema().has(key)) {
        rowsInTurn /= size.distinctIn(key);
      } else if (plan.schema().has(key)) {
        inUse *= size.distinctIn(key);
      }
    }
    costs.push_back(std::min(inUse, rowsInTurn) > kGroupsInCache ? kCostOfMiss * size.rows : 0);
  }
  return costs;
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

Bindings Planner::emit(const Join& /*op*/, const Plan& plan, Flow& flow, const Request& request) {
  return emitJoin(plan, {}, flow, request);
}

Bindings Planner::emit(const Filter& op, const Plan& /*plan*/, Flow& flow, const Request& request) {
  if (op.input.getIf<Join>()) return emitJoin(op.input, conjunctsOf(op.condition), flow, request);
  Request below = request;
  below.firstRows.reset();
  Bindings row = emit(op.input, flow, below);
  for (const Expr& condition : conjunctsOf(op.condition))
    flow.add(Test{substitute(condition, row)});
  return row;
}

Bindings Planner::emitJoin(const Plan& plan, std::vector<Expr> conditions, Flow& flow,
                           const Request& request) {
  const std::vector<Plan>& inputs = plan.getIf<Join>()->inputs;
  if (flow.atStart() && request.given.empty()) {
    if (const std::vector<Plan> fewer = withInvariantsJoined(inputs); fewer.size() < inputs.size())
      return emitJoin(Plan(Join{fewer}), std::move(conditions), flow, request);
  }
  Bindings row = request.given;
  std::erase_if(row, [&](const auto& entry) { return !plan.schema().binds(entry.first); });
  const VarSet given = namesOf(row);
  std::vector<double> costsIfFirst;
  if (flow.atStart() && given.empty()) {
    costsIfFirst = costsOfIndexing(inputs);
    if (std::ranges::max(costsIfFirst) == 0)
      costsIfFirst = costsOfGrouping(plan, request.together, estimator_);
  }
  const JoinOrder order = orderJoin(inputs, conditions, given, flow.rows, estimator_, costsIfFirst);

  Joining join{.flow = flow,
               .request = request,
               .joined = std::vector<bool>(inputs.size()),
               .checked = std::vector<size_t>(inputs.size()),
               .row = std::move(row),
               .conditions = std::move(conditions),
               .standsAlone = flow.atStart() && given.empty()};
  for (size_t step = 0; step < inputs.size(); ++step) {
    join.inputs.push_back(inputs[order.inputs[step]]);
    join.rows.push_back(flow.rows * order.rows[step]);
  }
  reduce(join);
  const bool wantsMultiway =
      options_.joins == JoinMethod::Multiway ||
      (options_.joins == JoinMethod::Auto && !columnsOnCycles(inputs, given).empty());
  if (wantsMultiway && shareBoundTerms(inputs)) {
    joinByVariables(join);
  } else {
    joinPairwise(join);
  }
  if (!flow.nested && !request.stopsEarly) planPrefetches(flow.chain);
  return std::move(join.row);
}

void Planner::joinPairwise(Joining& join) {
  const bool mayMerge = options_.joins != JoinMethod::Pairwise && shareBoundTerms(join.inputs);
  for (size_t step = 0; step < join.inputs.size(); ++step) {
    // Scans that add the same one column are merged. Threads share out the first loop, which must
    // be a plain one.
    const std::optional<Var> name = soleOpenColumn(join.inputs[step], join.row);
    std::vector<size_t> steps = {step};
    while (mayMerge && name && !join.flow.atStart() && step + 1 < join.inputs.size() &&
           soleOpenColumn(join.inputs[step + 1], join.row) == name)
      steps.push_back(++step);
    if (steps.size() > 1) {
      intersect(join, *name, steps);
    } else {
      joinWhole(join, step, {});
    }
    join.flow.rows = join.rows[step];
    testEarly(join);
  }
}

void Planner::joinWhole(Joining& join, size_t step, const VarSet& leading) {
  const VarSet& together =
      step == 0 && !join.request.together.empty() ? join.request.together : leading;
  join.row = joinWith(restricted(join, step), std::move(join.row), join.flow, together, true);
  join.joined[step] = true;
}

void Planner::testEarly(Joining& join) {
  std::erase_if(join.sieves, [&](const auto& sieve) {
    const Expr cell = cellOf(join.row, sieve.first);
    if (assembler_.typeOf(cell) != CellType{}) return false;
    join.flow.add(Lookup{.source = sieve.second, .keys = {cell}, .estimatedRows = 1});
    return true;
  });
  const auto noneLeft = [&](const auto& matters) {
    for (size_t step = 0; step < join.inputs.size(); ++step) {
      if (!join.joined[step] && matters(join.inputs[step])) return false;
    }
    return true;
  };
  const auto isFinal = [&](const Var& name) {
    return !assembler_.typeOf(cellOf(join.row, name)).nullable ||
           noneLeft([&](const Plan& input) { return input.schema().has(name); });
  };
  std::erase_if(join.conditions, [&](const Expr& condition) {
    const bool isDue = isVolatile(condition) ? noneLeft([](const Plan&) { return true; })
                                             : std::ranges::all_of(columnsOf(condition), isFinal);
    if (isDue) join.flow.add(Test{substitute(condition, join.row)});
    return isDue;
  });
}

/// Extends `row` by each compatible row of `input`.
Bindings Planner::joinWith(const Plan& input, Bindings row, Flow& flow, const VarSet& together,
                           bool maySplit) {
  Request request{.together = together};
  std::optional<Var> uncertain;
  for (const auto& [name, cell] : row) {
    if (!input.schema().binds(name) || isUnbound(cell)) continue;
    if (assembler_.typeOf(cell).nullable) {
      uncertain = name;
    } else {
      request.given.emplace(name, asTerm(cell, flow));
    }
  }
  // A cell that may be unbound is still the best key there is, in the rows where it is bound.
  if (uncertain && request.given.empty() && maySplit && !input.isVolatile()) {
    const Expr cell = row.at(*uncertain);
    return branch(2, flow, [&](size_t number, Flow& arm) {
      const Expr isBound = call(Function::Bound, {cell});
      arm.add(Test{number == 0 ? isBound : negation(isBound)});
      Bindings known = row;
      known.insert_or_assign(*uncertain,
                             number == 0 ? compute(*uncertain, cell, {}, arm) : unbound());
      return joinWith(input, std::move(known), arm, {}, false);
    });
  }

  const bool isCorrelated = estimator_.reads(input, Role::CurrentRow);
  const double passes = isInvariant(input) ? loops_.back().expectedPasses : 1;
  const bool runsOnce = flow.atStart() && passes == 1;
  const bool materialize =
      !isCorrelated && !runsOnce && !isLeaf(input) && !mustStream(input) &&
      (input.isVolatile() || request.given.empty() ||
       estimator_.access(input, namesOf(request.given), flow.rows * passes).materialize);
  for (const auto& [name, cell] :
       materialize ? emitStored(input, flow, request) : emit(input, flow, request)) {
    const Expr known = cellOf(row, name);
    if (request.given.contains(name) || isUnbound(known)) {
      row.insert_or_assign(name, cell);
    } else if (cell != known && !isUnbound(cell)) {
      flow.add(Test{call(Function::Compatible, {known, cell})});
      if (!assembler_.typeOf(known).nullable) continue;
      const Expr either = call(Function::Coalesce, {cell, known});
      row.insert_or_assign(name, assembler_.typeOf(cell).nullable
                                     ? compute(name, either, assembler_.typeOf(either), flow)
                                     : cell);
    }
  }
  return row;
}

}  // namespace trivium::plan
