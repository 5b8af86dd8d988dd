#include <algorithm>
#include <stdexcept>

#include "plan/lower/lowering.h"

namespace trivium::plan {
namespace {

/// The registers of a row that are not among `fixed`, each once.
std::vector<Expr> varyingCells(const Bindings& row, const std::vector<Expr>& fixed) {
  std::vector<Expr> cells;
  for (const auto& [name, cell] : row) {
    if (cell.getIf<Register>() && std::ranges::count(fixed, cell) == 0 &&
        std::ranges::count(cells, cell) == 0)
      cells.push_back(cell);
  }
  if (cells.empty()) cells.push_back(ir::unbound());
  return cells;
}

/// Ends the flow in a Dedupe, whose set is emptied at position `scope`.
void dedupeFrom(size_t scope, const std::vector<Expr>& cells, Assembler& assembler, Flow& flow) {
  const ResourceId set = assembler.addSet(cells, assembler.isSettledTerm(cells.front()));
  flow.chain.insert(flow.chain.begin() + static_cast<ptrdiff_t>(scope), Forget{set});
  flow.add(Dedupe{set, cells});
}

/// Makes two loops of the first one: over the values of its `leading` outputs, and over the rest.
void splitFirstLoop(const std::vector<Expr>& leading, double expectedRuns, Assembler& assembler,
                    Flow& flow) {
  auto* source = std::get_if<Lookup>(&flow.chain.front());
  if (!source || source->outputs.size() < leading.size() ||
      !std::ranges::equal(leading, std::span(source->outputs).first(leading.size()), {}, {},
                          ir::column))
    throw std::logic_error("the planner has made a mistake: rows lack the order that it expected");
  const double runs = std::clamp(expectedRuns, 1.0, std::max(1.0, source->estimatedRows));
  Lookup rest = *source;
  rest.keys.insert(rest.keys.end(), leading.begin(), leading.end());
  rest.outputs.erase(rest.outputs.begin(), rest.outputs.begin() + std::ssize(leading));
  rest.estimatedRows = source->estimatedRows / runs;
  source->outputs.resize(leading.size());
  source->distinct = true;
  source->estimatedRows = runs;
  // Even without outputs it may repeat a row, and each copy may get values of its own.
  const Resource& sorted = assembler.resource(rest.source);
  const bool addsNothing =
      rest.distinct ? rest.outputs.empty()
                    : rest.keys.size() == sorted.layout.size() && sorted.is<resource::Triples>();
  if (!addsNothing) flow.chain.insert(flow.chain.begin() + 1, std::move(rest))->expectedRuns = runs;
}

}  // namespace

Bindings lowerNode(Lowering& lowering, const choice::Distinct& op, Flow& flow,
                   const Bindings& given) {
  using enum choice::Distinct::Method;
  if (op.method == FirstRow) {
    flow.add(Probe{lowering.lowerNested(op.input, flow, given).first, Probe::Keep::IfAny});
    return given;
  }
  const size_t start = flow.chain.size();
  Bindings row = lowering.lower(op.input, flow, given);
  if (op.method == SetPerCall) {
    std::vector<Expr> fixed;
    for (const auto& [name, cell] : given) fixed.push_back(cell);
    dedupeFrom(start, varyingCells(row, fixed), lowering.assembler, flow);
  } else if (op.method == SetPerRun) {
    const std::vector<Expr> leading = cellsOf(row, op.runColumns);
    splitFirstLoop(leading, op.expectedRuns, lowering.assembler, flow);
    dedupeFrom(1, varyingCells(row, leading), lowering.assembler, flow);
  } else {
    flow.add(lowering.assembler.addDedupeOfAllRows(varyingCells(row, {}), flow));
  }
  return row;
}

}  // namespace trivium::plan
