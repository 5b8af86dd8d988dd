#include <algorithm>

#include "ir/build.h"
#include "ir/plan/join_order.h"
#include "ir/plan/planner.h"
#include "ir/properties.h"
#include "ir/traverse.h"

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

  const std::vector<std::vector<Plan>> reductions = reduce(inputs, order, namesOf(row));

  for (size_t done = 0; done < inputs.size(); ++done) {
    const size_t first = done;
    const Plan& input = inputs[order.inputs[done]];
    if (done + 1 < inputs.size() && merge(input, inputs[order.inputs[done + 1]], row, flow)) {
      ++done;
    } else {
      row = joinWith(input, std::move(row), flow, done == 0 ? request.together : VarSet{}, true);
    }
    flow.rows = calls * order.rows[done];
    for (const Plan& promising : reductions[first])
      emit(promising, flow, narrowed({.given = row}, promising));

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

bool Planner::merge(const Plan& first, const Plan& second, Bindings& row, Flow& flow) {
  const auto isKey = [&](const Var& name) {
    return row.contains(name) && assembler_.typeOf(row.at(name)) == CellType{};
  };
  const auto openOperands = [&](const Plan& input) {
    std::vector<Operand> open =
        input.getIf<Scan>() ? operandsOf(*input.getIf<Scan>()) : std::vector<Operand>{};
    std::erase_if(open, [&](const Operand& operand) {
      const Var* name = std::get_if<Var>(&operand);
      return name ? isKey(*name) : std::holds_alternative<Term>(operand);
    });
    return open;
  };
  const std::vector<Operand> open = openOperands(first);
  const Var* shared = open.size() == 1 ? std::get_if<Var>(&open.front()) : nullptr;
  // Threads share out the first loop, which must be a plain one.
  if (!shared || row.contains(*shared) || openOperands(second) != open || flow.atStart())
    return false;

  const auto sideOf = [&](const Plan& input) {
    Flow side = flow.inner();
    emit(input, side, narrowed({.given = row}, input));
    return std::get<Lookup>(side.chain.front());
  };
  Merge op{{sideOf(first), sideOf(second)}};
  op.output = op.sides[0].outputs.front();
  for (Lookup& side : op.sides) side.outputs.clear();
  flow.work += flow.rows * (2 + 2 * std::min(op.sides[0].estimatedRows, op.sides[1].estimatedRows));
  row.emplace(*shared, column(op.output));
  flow.add(std::move(op));
  return true;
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
      !isCorrelated && !runsOnce && !isLeaf(input) && !mustStream(input) &&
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
