// External calls. Generated code makes them row by row. Where the rows can be known beforehand,
// they are announced, so that their requests go out together and the rows find them answered.

#include <algorithm>

#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/choose/storing.h"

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

/// Returns a Read of the rows, which `isAnnounced` knows.
Plan storeForCalls(Chooser& chooser, const Plan& rows) {
  const Plan stored = storeAsRelation(chooser, rows, rows.schema().names(), {});
  chooser.announced.insert(stored.getIf<Read>()->relation.name);
  return stored;
}

bool isAnnounced(const Chooser& chooser, const Plan& rows) {
  const auto* read = rows.getIf<Read>();
  return read && chooser.announced.contains(read->relation.name);
}

void announce(Chooser& chooser, const ExternalCall& call, const Plan& rows,
              const std::vector<Var>& arguments) {
  Placed table = store(chooser, rows, arguments, {arguments.begin(), arguments.end()});
  table.columns.resize(arguments.size());
  chooser.catalog.add(table.depth, choice::Announce{call, table.id, table.columns});
}

}  // namespace

Decision chooseCall(Chooser& chooser, const Plan& plan, const Request& request) {
  const External& op = *plan.getIf<External>();
  if (!isAnnounced(chooser, op.input) && !chooser.catalog.readsRow(plan)) {
    External once = op;
    once.input = storeForCalls(chooser, op.input);
    announce(chooser, op.call, once.input, op.arguments);
    return chooseStored(chooser, Plan(std::move(once)), request);
  }
  choice::Call call{chooser.choose(op.input, {request.site, request.given}), op.call, op.arguments};
  for (const Var& name : op.outputs) call.outputs.push_back({name, plan.schema().typeOf(name)});
  return chooser.decide(std::move(call), request);
}

std::optional<Plan> withCallsAnnounced(Chooser& chooser, const Plan& plan) {
  const Apply& op = *plan.getIf<Apply>();
  std::vector<External> calls;
  collectCalls(op.body, op, calls);
  if (calls.empty() || isAnnounced(chooser, op.input) || chooser.catalog.readsRow(plan))
    return std::nullopt;
  Apply stored = op;
  stored.input = storeForCalls(chooser, op.input);
  for (const External& each : calls) {
    // The marker tells the rows that reach the call from those that the body has none for.
    const Var marker = freshName("reached");
    std::vector<std::pair<Var, Expr>> columns = {{marker, constant(Term::boolean(true))}};
    std::vector<Var> arguments;
    for (const Var& name : each.arguments)
      columns.emplace_back(arguments.emplace_back(freshName(name)), column(name));
    const Plan rows(
        Apply{ApplyKind::Optional, stored.input, op.row, op.passed, select(each.input, columns)});
    announce(chooser, each.call, filter(rows, isBound(marker)), arguments);
  }
  return Plan(std::move(stored));
}

}  // namespace trivium::plan
