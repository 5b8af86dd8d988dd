// External calls. Generated code makes them row by row. Where the rows can be known beforehand,
// they are announced, so that their requests go out together and the rows find them answered.

#include <algorithm>

#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/planner.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The calls that depend on the row of `op` and on no relation defined within it, inputs first.
void collectCalls(const Plan& plan, const Apply& op, std::vector<External>& calls) {
  if (!plan.makesCalls() || !plan.reads(op.row)) return;
  for (const Plan& child : childrenOf(plan.node())) collectCalls(child, op, calls);
  const auto* call = plan.getIf<External>();
  if (call && !plan.isVolatile() &&
      std::ranges::includes(op.body.freeRelations(), plan.freeRelations()))
    calls.push_back(*call);
}

}  // namespace

Plan Planner::storeForCalls(const Plan& rows) {
  const Plan stored = storeAsRelation(rows, rows.schema().names(), {});
  announced_.insert(stored.getIf<Read>()->relation.name);
  return stored;
}

bool Planner::isAnnounced(const Plan& rows) const {
  const auto* read = rows.getIf<Read>();
  return read && announced_.contains(read->relation.name);
}

void Planner::announce(const ExternalCall& call, const Plan& rows,
                       const std::vector<Var>& arguments) {
  const Stored& table = store(rows, arguments, {arguments.begin(), arguments.end()});
  const resource::Calls calls{call, table.resource, table.columns};
  assembler_.addStep(table.depth, Finish{assembler_.addResource({calls})});
}

Bindings Planner::emit(const External& op, const Plan& plan, Flow& flow, const Request& request) {
  if (!isAnnounced(op.input) && !estimator_.reads(plan, Role::CurrentRow)) {
    External once = op;
    once.input = storeForCalls(op.input);
    announce(op.call, once.input, op.arguments);
    return emitStored(Plan(std::move(once)), flow, request);
  }
  Bindings row = emit(op.input, flow, narrowed({.given = request.given}, op.input));
  Invoke invoke{
      assembler_.addResource({resource::Calls{op.call}, Layout(op.outputs.size(), Type::Term)})};
  for (const Var& name : op.arguments) invoke.arguments.push_back(asTerm(cellOf(row, name), flow));
  for (const Var& name : op.outputs) {
    invoke.outputs.push_back(assembler_.addRegister(name, plan.schema().typeOf(name)));
    fresh_.insert(invoke.outputs.back());
    row.emplace(name, column(invoke.outputs.back()));
  }
  flow.add(std::move(invoke));
  return row;
}

std::optional<Plan> Planner::withCallsAnnounced(const Apply& op, const Plan& plan) {
  std::vector<External> calls;
  collectCalls(op.body, op, calls);
  if (calls.empty() || isAnnounced(op.input) || estimator_.reads(plan, Role::CurrentRow))
    return std::nullopt;
  Apply stored = op;
  stored.input = storeForCalls(op.input);
  for (const External& each : calls) {
    // The marker tells the rows that reach the call from those that the body has none for.
    const Var marker = freshName("reached");
    std::vector<std::pair<Var, Expr>> columns = {{marker, constant(Term::boolean(true))}};
    std::vector<Var> arguments;
    for (const Var& name : each.arguments)
      columns.emplace_back(arguments.emplace_back(freshName(name)), column(name));
    const Plan rows(
        Apply{ApplyKind::Optional, stored.input, op.row, op.passed, select(each.input, columns)});
    announce(each.call, filter(rows, isBound(marker)), arguments);
  }
  return Plan(std::move(stored));
}

}  // namespace trivium::plan
