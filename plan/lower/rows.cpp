// The decisions that work row by row.

#include <algorithm>

#include "plan/lower/lowering.h"

namespace trivium::plan {

using ir::Var;

namespace {

/// Binds the columns among `operands` to their cells, and tests the terms and the repeated columns.
Bindings matching(const std::vector<ir::Operand>& operands, const std::vector<Expr>& cells,
                  Flow& flow) {
  Bindings row;
  for (size_t i = 0; i < operands.size(); ++i) {
    std::optional<Expr> wanted;
    if (const auto* term = std::get_if<Term>(&operands[i])) wanted = ir::constant(*term);
    if (const auto* name = std::get_if<Var>(&operands[i])) {
      if (!row.emplace(*name, cells[i]).second) wanted = row.at(*name);
    }
    if (wanted && (*wanted != cells[i] || !wanted->getIf<Term>()))
      flow.add(Test{sameTerm(cells[i], *wanted)});
  }
  return row;
}

Bindings lowerNode(Lowering& lowering, const choice::Constants& op, Flow& flow,
                   const Bindings& /*given*/) {
  const auto& [columns, rows] = op.values;
  if (rows.empty()) flow.add(Test{ir::call(Function::Or)});
  Bindings row;
  for (size_t i = 0; i < columns.size(); ++i) {
    // Without rows the cells are never looked at, but they are declared as bound.
    if (rows.empty()) {
      row.emplace(columns[i], lowering.assembler.compute(columns[i], ir::unbound(), {}, flow));
    } else if (rows.front()[i]) {
      row.emplace(columns[i], ir::constant(*rows.front()[i]));
    }
  }
  return row;
}

Bindings lowerNode(Lowering& lowering, const choice::CurrentRow& op, Flow& flow,
                   const Bindings& /*given*/) {
  return matching(op.read.operands, lowering.currentRows.at(op.read.relation.name), flow);
}

Bindings lowerNode(Lowering& lowering, const choice::Match& op, Flow& flow, const Bindings& given) {
  Bindings known;
  for (size_t i = 0; i < op.columns.size(); ++i) {
    if (const auto* term = std::get_if<Term>(&op.operands[i]))
      known.emplace(op.columns[i], ir::constant(*term));
    if (const auto* name = std::get_if<Var>(&op.operands[i]); name && given.contains(*name))
      known.emplace(op.columns[i], given.at(*name));
  }
  return matching(op.operands, cellsOf(lowering.lower(op.input, flow, known), op.columns), flow);
}

Bindings lowerNode(Lowering& lowering, const choice::Filter& op, Flow& flow,
                   const Bindings& given) {
  Bindings row = lowering.lower(op.input, flow, given);
  for (const Expr& condition : conjunctsOf(op.condition))
    flow.add(Test{substitute(condition, row)});
  return row;
}

Bindings lowerNode(Lowering& lowering, const choice::Extend& op, Flow& flow, Bindings given) {
  if (const Var* source = op.value.getIf<Var>(); source && given.contains(op.column))
    given.emplace(*source, given.at(op.column));
  Bindings row = lowering.lower(op.input, flow, given);
  const Expr value = substitute(op.value, row);
  Assembler& assembler = lowering.assembler;
  row.insert_or_assign(op.column,
                       isTrivial(value)
                           ? value
                           : assembler.compute(op.column, value, assembler.typeOf(value), flow));
  return row;
}

Bindings lowerNode(Lowering& lowering, const choice::Project& op, Flow& flow,
                   const Bindings& given) {
  Bindings all = lowering.lower(op.input, flow, given);
  Bindings kept;
  for (const Var& name : op.columns) kept.insert(all.extract(name));
  return kept;
}

Bindings lowerNode(Lowering& lowering, const choice::Unnest& op, Flow& flow,
                   const Bindings& given) {
  Bindings row = lowering.lower(op.input, flow, given);
  Spread spread{row.at(op.path), lowering.assembler.addRegister(op.position, {Type::Integer}),
                lowering.assembler.addRegister(op.term, {})};
  lowering.assembler.setSettled({spread.term}, false);
  row.emplace(op.position, ir::column(spread.position));
  row.emplace(op.term, ir::column(spread.term));
  flow.add(std::move(spread));
  return row;
}

Bindings lowerNode(Lowering& lowering, const choice::Call& op, Flow& flow, const Bindings& given) {
  Assembler& assembler = lowering.assembler;
  Bindings row = lowering.lower(op.input, flow, given);
  Invoke invoke{
      assembler.addResource({resource::Calls{op.call}, Layout(op.outputs.size(), Type::Term)})};
  for (const Var& name : op.arguments)
    invoke.arguments.push_back(assembler.asTerm(cellOf(row, name), flow));
  for (const auto& [name, cell] : op.outputs)
    row.emplace(name, ir::column(invoke.outputs.emplace_back(assembler.addRegister(name, cell))));
  assembler.setSettled(invoke.outputs, false);
  flow.add(std::move(invoke));
  return row;
}

Bindings lowerNode(Lowering& lowering, const choice::Union& op, Flow& flow, const Bindings& given) {
  return lowering.branch(op.inputs.size(), flow, [&](size_t number, Flow& arm) {
    return lowering.lower(op.inputs[number], arm, given);
  });
}

Bindings lowerNode(Lowering& lowering, const choice::Apply& op, Flow& flow, const Bindings& given) {
  Bindings row = lowering.lower(op.input, flow, given);
  lowering.currentRows.insert_or_assign(op.row, cellsOf(row, op.passed));
  auto [body, found] = lowering.lowerNested(op.body, flow, {});
  if (op.kind != ir::ApplyKind::Optional) {
    Probe probe{std::move(body),
                op.kind == ir::ApplyKind::Semi ? Probe::Keep::IfAny : Probe::Keep::IfNone};
    for (const Var& mark : op.outputs) {
      probe.keep = Probe::Keep::Always;
      probe.found = lowering.assembler.addRegister(mark, {Type::Value});
      row.emplace(mark, ir::column(probe.found));
    }
    flow.add(std::move(probe));
    return row;
  }
  Fallback fallback{{std::move(body)}};
  for (const Var& name : op.outputs) {
    const Expr cell = cellOf(found, name);
    const Expr otherwise = cellOf(row, name);
    if (cell == otherwise) continue;
    fallback.attempt.results.push_back(cell);
    fallback.otherwise.push_back(otherwise);
    fallback.outputs.push_back(lowering.assembler.addMerged(name, {cell, otherwise}));
    row.insert_or_assign(name, ir::column(fallback.outputs.back()));
  }
  flow.add(std::move(fallback));
  return row;
}

Bindings lowerNode(Lowering& lowering, const choice::Limit& op, Flow& flow, const Bindings& given) {
  Assembler& assembler = lowering.assembler;
  Bindings row = lowering.lower(op.input, flow, given);
  Limit limit{
      .offset = op.offset, .limit = op.limit, .per = cellsOf(row, op.per), .counts = op.counts};
  if (op.per.empty()) {
    limit.counter = assembler.addResource({resource::Counter{}});
  } else {
    limit.counter = assembler.addSet(limit.per, false);
    assembler.resource(limit.counter).kind = resource::Seen{.payloadColumns = 1};
    assembler.resource(limit.counter).layout.push_back(Type::Integer);
    flow.serial = true;
  }
  flow.resets.push_back(limit.counter);
  flow.add(std::move(limit));
  return row;
}

}  // namespace

Expr cellOf(const Bindings& row, const Var& column) {
  const auto found = row.find(column);
  return found == row.end() ? ir::unbound() : found->second;
}

Expr substitute(const Expr& expr, const Bindings& row) {
  return replaceColumns(expr, [&](const Var& name) { return cellOf(row, name); });
}

std::vector<Expr> cellsOf(const Bindings& row, const std::vector<Var>& columns) {
  std::vector<Expr> cells;
  cells.reserve(columns.size());
  for (const Var& name : columns) cells.push_back(cellOf(row, name));
  return cells;
}

Bindings Lowering::lower(const choice::Decision& decision, Flow& flow, const Bindings& outer) {
  flow.rows = decision.calls;
  const size_t first = flow.chain.size();
  Bindings given;
  for (const Var& name : decision.given)
    given.emplace(name, assembler.asTerm(outer.at(name), flow));
  Bindings row =
      std::visit([&](const auto& op) { return lowerNode(*this, op, flow, given); }, *decision.node);
  for (const auto& [name, wanted] : given) {
    const Expr found = cellOf(row, name);
    if (found != wanted) flow.add(Test{sameTerm(found, wanted)});
    row.insert_or_assign(name, wanted);
  }
  flow.rows = decision.rows;
  for (size_t at = first; decision.origin != 0 && at < flow.chain.size(); ++at)
    flow.chain[at].origin = decision.origin;
  return row;
}

std::pair<Chain, Bindings> Lowering::lowerNested(const choice::Decision& decision, Flow& flow,
                                                 const Bindings& outer) {
  Flow inner = flow.inner();
  Bindings row = lower(decision, inner, outer);
  return {flow.absorb(std::move(inner)), std::move(row)};
}

Bindings Lowering::branch(size_t count, Flow& flow,
                          const std::function<Bindings(size_t, Flow&)>& arm) {
  Branch op;
  std::vector<Bindings> rows;
  ir::VarSet columns;
  for (size_t number = 0; number < count; ++number) {
    Flow inner = flow.inner();
    for (const auto& [name, cell] : rows.emplace_back(arm(number, inner))) columns.insert(name);
    op.arms.push_back({flow.absorb(std::move(inner))});
  }
  Bindings result;
  for (const Var& name : columns) {
    std::vector<Expr> cells;
    cells.reserve(rows.size());
    for (const Bindings& row : rows) cells.push_back(cellOf(row, name));
    // A register that a sole arm sets ends with that arm.
    if (count > 1 && std::ranges::count(cells, cells.front()) == std::ssize(cells)) {
      result.emplace(name, cells.front());
      continue;
    }
    op.outputs.push_back(assembler.addMerged(name, cells));
    for (size_t number = 0; number < count; ++number)
      op.arms[number].results.push_back(cells[number]);
    result.emplace(name, ir::column(op.outputs.back()));
  }
  flow.add(std::move(op));
  return result;
}

}  // namespace trivium::plan
