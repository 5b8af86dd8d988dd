#include <algorithm>

#include "ir/build.h"
#include "ir/plan/join_order.h"
#include "ir/plan/planner.h"
#include "ir/properties.h"

namespace trivium::plan {

using namespace ir;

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
  Bindings row = request.given;
  std::erase_if(row, [&](const auto& entry) { return !plan.schema().binds(entry.first); });
  const double calls = flow.rows;
  const JoinOrder order = orderJoin(inputs, conditions, namesOf(row), calls, estimator_);

  for (size_t done = 0; done < inputs.size(); ++done) {
    row = joinWith(inputs[order.inputs[done]], std::move(row), flow,
                   done == 0 ? request.together : VarSet{}, true);
    flow.rows = calls * order.rows[done];

    const auto isFinal = [&](const Var& name) {
      if (row.contains(name) && !assembler_.typeOf(row.at(name)).nullable) return true;
      return std::none_of(order.inputs.begin() + static_cast<ptrdiff_t>(done) + 1,
                          order.inputs.end(),
                          [&](size_t later) { return inputs[later].schema().has(name); });
    };
    std::erase_if(conditions, [&](const Expr& condition) {
      if (isVolatile(condition) ? done + 1 < inputs.size()
                                : !std::ranges::all_of(columnsOf(condition), isFinal))
        return false;
      flow.add(Test{substitute(condition, row)});
      return true;
    });
  }
  return row;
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
      arm.add(Test{number == 0 ? isBound : call(Function::Not, {isBound})});
      Bindings known = row;
      known.insert_or_assign(*uncertain,
                             number == 0 ? compute(*uncertain, cell, {}, arm) : unbound());
      return joinWith(input, std::move(known), arm, {}, false);
    });
  }

  const bool isCorrelated = estimator_.reads(input, Role::CurrentRow);
  const bool runsOnce = flow.atStart();
  const bool materialize =
      !isCorrelated && !runsOnce && !isLeaf(input) &&
      (input.isVolatile() || request.given.empty() ||
       estimator_.access(input, namesOf(request.given), flow.rows).materialize);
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
