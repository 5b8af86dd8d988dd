// Fixpoints that are evaluated for the row at hand.

#include <algorithm>

#include "plan/lower/lowering.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

/// A row of a linear fixpoint. The cells that no step changes stay where the seed has them, and the
/// others move through registers of their own.
struct MovingRow {
  Bindings row;
  std::vector<Register> registers;
  /// What the seed gives for the registers.
  std::vector<Expr> start;
  Arm step;
};

/// A stable cell that is among the `varying` registers moves too.
MovingRow lowerStep(Lowering& lowering, const choice::Linear& op, const Bindings& seed,
                    const ir::VarSet& varying, Flow& flow) {
  MovingRow moving;
  std::vector<ir::Var> columns;
  for (size_t i = 0; i < op.columns.size(); ++i) {
    Expr cell = cellOf(seed, op.columns[i]);
    if (!op.stable[i] || (cell.getIf<Register>() && varying.contains(*cell.getIf<Register>()))) {
      columns.push_back(op.columns[i]);
      moving.start.push_back(cell);
      cell = ir::column(moving.registers.emplace_back(
          lowering.assembler.addRegister(op.columns[i], op.earlier.cells[i])));
    }
    moving.row.emplace(op.columns[i], cell);
  }
  // Whether the registers are settled depends on the step, so its own sets must not count on it.
  lowering.assembler.setSettled(moving.registers, false);
  lowering.currentRows.insert_or_assign(op.earlier.name, cellsOf(moving.row, op.columns));
  auto [chain, next] = lowering.lowerNested(op.step, flow, {});
  lowering.assembler.setSettled(moving.registers, true);
  moving.step = {std::move(chain), cellsOf(next, columns)};
  return moving;
}

bool areSettled(const Assembler& assembler, const std::vector<Expr>& cells) {
  return std::ranges::all_of(cells,
                             [&](const Expr& cell) { return assembler.isSettledTerm(cell); });
}

}  // namespace

Bindings lowerNode(Lowering& lowering, const choice::Search& op, Flow& flow,
                   const Bindings& given) {
  Assembler& assembler = lowering.assembler;
  auto [seeding, seed] = lowering.lowerNested(op.fixpoint.seed, flow, given);
  ir::VarSet varying;
  for (const Operator& each : seeding) varying.merge(registersSetBy(each));
  MovingRow moving = lowerStep(lowering, op.fixpoint, seed, varying, flow);

  Search search{.seed = {std::move(seeding), std::move(moving.start)},
                .step = std::move(moving.step),
                .row = std::move(moving.registers),
                .bound = assembler.boundFor(op.limit)};
  if (search.row.empty()) {
    search.row = {assembler.addRegister("none", {Type::Term, true})};
    search.seed.results = search.step.results = {ir::unbound()};
  }
  std::vector<Expr> visited;
  visited.reserve(search.row.size());
  for (const Register& name : search.row) visited.push_back(ir::column(name));
  const bool settled =
      areSettled(assembler, search.seed.results) && areSettled(assembler, search.step.results);
  search.visited = assembler.addSet(visited, settled && assembler.isSettledTerm(visited.front()));
  if (auto* seen = std::get_if<resource::Seen>(&assembler.resource(search.visited).kind))
    seen->isOfSearch = true;
  assembler.setSettled(search.row, settled);
  flow.add(std::move(search));
  flow.rows = op.fixpoint.step.calls;
  return std::move(moving.row);
}

Bindings lowerNode(Lowering& lowering, const choice::Walk& op, Flow& flow, const Bindings& given) {
  Assembler& assembler = lowering.assembler;
  const Bindings seed = lowering.lower(op.fixpoint.seed, flow, given);
  flow.rows = op.fixpoint.step.calls;
  MovingRow moving = lowerStep(lowering, op.fixpoint, seed, {}, flow);
  if (moving.registers.empty()) return std::move(moving.row);

  // A stack's row ends in the number of path cells that are in use while it waits.
  Layout layout;
  for (const Register& name : moving.registers)
    layout.push_back(assembler.typeOf(ir::column(name)).type);
  layout.push_back(Type::Integer);
  assembler.setSettled(moving.registers, false);
  flow.add(Walk{std::move(moving.start), std::move(moving.step), std::move(moving.registers),
                assembler.addResource({resource::Stack{}, layout})});
  return std::move(moving.row);
}

Bindings lowerNode(Lowering& lowering, const choice::Meet& op, Flow& flow, const Bindings& given) {
  Assembler& assembler = lowering.assembler;
  const auto armOf = [&](const choice::Decision& rows, const Bindings& known,
                         const ir::Var& result) {
    auto [chain, found] = lowering.lowerNested(rows, flow, known);
    return Arm{std::move(chain), {found.at(result)}};
  };
  const auto endOf = [&](const choice::Decision& step, const ir::Var& from, const ir::Var& to) {
    const Register node = assembler.addRegister(from, {});
    assembler.setSettled({node}, false);
    Bindings known = given;
    known.insert_or_assign(from, ir::column(node));
    return Meet::End{node, armOf(step, known, to)};
  };
  Meet meet{armOf(op.seed, given, op.target), given.at(op.target),
            endOf(op.forward, op.source, op.target), endOf(op.backward, op.target, op.source)};
  const bool settled =
      areSettled(assembler, {meet.goal, meet.seed.results[0], meet.forward.step.results[0],
                             meet.backward.step.results[0]});
  for (Meet::End* end : {&meet.forward, &meet.backward})
    end->visited = assembler.addSet({ir::column(end->node)}, settled);
  flow.add(std::move(meet));
  return given;
}

}  // namespace trivium::plan
