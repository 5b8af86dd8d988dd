#include "plan/planner.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "plan/refine.h"

namespace trivium::plan {

using namespace ir;

Expr cellOf(const Bindings& row, const Var& column) {
  const auto found = row.find(column);
  return found == row.end() ? unbound() : found->second;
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

std::vector<Operand> operandsFor(const Plan& plan) {
  const std::vector<Var> columns = plan.schema().names();
  return {columns.begin(), columns.end()};
}

VarSet namesOf(const Bindings& row) {
  VarSet names;
  for (const auto& [name, cell] : row) names.insert(name);
  return names;
}

Request narrowed(Request request, const Plan& plan) {
  std::erase_if(request.given, [&](const auto& entry) { return !plan.schema().has(entry.first); });
  return request;
}

Program makeProgram(const Query& query, const Statistics& statistics, const Options& options) {
  Program program = Planner(statistics, options).plan(query);
  if (options.fixpoints != FixpointMethod::Search)
    batchSearches(program, options.fixpoints == FixpointMethod::Lanes);
  dedupeBetweenJoins(program);
  countSearches(program);
  hoistCalculations(program);
  prefetchGroups(program);
  return program;
}

Program Planner::plan(const Query& query) && {
  const Plan root = query.form == ResultForm::Boolean ? Plan(Slice{query.plan, 0, 1}) : query.plan;
  estimator_.size(root);
  Flow flow;
  const Bindings row = emit(root, flow, {.endsPipeline = true});

  Append append;
  Layout layout;
  std::vector<std::string> headers;
  for (const Output& output : query.outputs) {
    append.row.push_back(cellOf(row, output.column));
    layout.push_back(assembler_.typeOf(append.row.back()).type);
    headers.push_back(output.header);
  }
  const ResourceId result = append.target = assembler_.addResource({resource::Output{}, layout});
  flow.add(std::move(append));
  assembler_.addPipeline(0, std::move(flow));
  assembler_.addStep(0, Finish{result});
  return std::move(assembler_).finish(std::move(headers));
}

/// Each operator honours what it can of `request.given`. The rest is tested here.
Bindings Planner::emit(const Plan& plan, Flow& flow, const Request& request) {
  const double calls = flow.rows;
  const double rows = estimator_.size(plan).rowsPer(namesOf(request.given));
  Bindings row =
      std::visit([&](const auto& op) { return emit(op, plan, flow, request); }, plan.node());
  for (const auto& [name, wanted] : request.given) {
    const Expr found = cellOf(row, name);
    if (found != wanted) flow.add(Test{sameTerm(found, wanted)});
    row.insert_or_assign(name, wanted);
  }
  flow.rows = calls * std::max(rows, 0.01);
  return row;
}

Bindings Planner::emit(const Union& op, const Plan& /*plan*/, Flow& flow, const Request& request) {
  return branch(op.inputs.size(), flow, [&](size_t number, Flow& arm) {
    const Plan& input = op.inputs[number];
    Request below{.given = request.given};
    if (arm.atStart() && !input.isVolatile()) {
      below.stopsEarly = request.stopsEarly;
    } else {
      below.together = request.together;
    }
    return emit(input, arm, narrowed(std::move(below), input));
  });
}

Bindings Planner::branch(size_t count, Flow& flow,
                         const std::function<Bindings(size_t, Flow&)>& arm) {
  Branch op;
  std::vector<Bindings> rows;
  VarSet columns;
  bool serial = false;
  for (size_t number = 0; number < count; ++number) {
    // The arms of a union that opens a pipeline run once each, as a pipeline does.
    Flow inner = flow.atStart() ? Flow{.rows = flow.rows} : flow.inner();
    rows.push_back(arm(number, inner));
    columns.merge(namesOf(rows.back()));
    serial |= inner.serial && !inner.nested;
    op.arms.push_back({flow.absorb(std::move(inner))});
  }
  Bindings result;
  for (const Var& name : columns) {
    std::vector<Expr> cells;
    cells.reserve(rows.size());
    for (const Bindings& row : rows) cells.push_back(cellOf(row, name));
    if (std::ranges::count(cells, cells.front()) == std::ssize(cells)) {
      result.emplace(name, cells.front());
      continue;
    }
    op.outputs.push_back(merged(name, cells));
    for (size_t number = 0; number < count; ++number)
      op.arms[number].results.push_back(cells[number]);
    result.emplace(name, column(op.outputs.back()));
  }
  flow.serial |= serial;
  flow.add(std::move(op));
  return result;
}

Bindings Planner::emit(const Extend& op, const Plan& /*plan*/, Flow& flow, const Request& request) {
  Request below = request;
  const Var* source = op.value.getIf<Var>();
  if (const auto wanted = request.given.find(op.column); wanted != request.given.end()) {
    if (source) below.given.emplace(*source, wanted->second);
    below.firstRows.reset();
  }
  if (source && request.together.contains(op.column)) below.together.insert(*source);
  Bindings row = emit(op.input, flow, narrowed(below, op.input));
  const Expr value = substitute(op.value, row);
  row.insert_or_assign(op.column, isTrivial(value)
                                      ? value
                                      : compute(op.column, value, assembler_.typeOf(value), flow));
  return row;
}

Bindings Planner::emit(const Project& op, const Plan& plan, Flow& flow, const Request& request) {
  Bindings row = emit(op.input, flow, request);
  std::erase_if(row, [&](const auto& entry) { return !plan.schema().has(entry.first); });
  return row;
}

Bindings Planner::emit(const Unnest& op, const Plan& /*plan*/, Flow& flow, const Request& request) {
  Bindings row = emit(op.input, flow, narrowed({.given = request.given}, op.input));
  Spread spread{row.at(op.path), assembler_.addRegister(op.position, {Type::Integer}),
                assembler_.addRegister(op.term, {})};
  fresh_.insert(spread.term);
  row.emplace(op.position, column(spread.position));
  row.emplace(op.term, column(spread.term));
  flow.add(std::move(spread));
  return row;
}

Bindings Planner::emit(const Apply& op, const Plan& plan, Flow& flow, const Request& request) {
  if (const auto announced = withCallsAnnounced(op, plan)) return emit(*announced, flow, request);
  Request below{
      .given = request.given, .together = request.together, .stopsEarly = request.stopsEarly};
  std::erase_if(below.given, [&](const auto& entry) { return !keepsColumn(op, entry.first); });
  Bindings row = emit(op.input, flow, below);

  sources_.insert_or_assign(op.row, cellsOf(row, op.passed));
  estimator_.defineRow(op.row, op.passed.size());
  Flow inner = flow.inner();
  inner.isProbe = op.kind != ApplyKind::Optional;
  const Bindings found = joinWith(op.body, {}, inner, {}, false);

  if (op.kind != ApplyKind::Optional) {
    Probe probe{flow.absorb(std::move(inner)),
                op.kind == ApplyKind::Semi ? Probe::Keep::IfAny : Probe::Keep::IfNone};
    if (op.kind == ApplyKind::Mark) {
      probe.keep = Probe::Keep::Always;
      probe.found = assembler_.addRegister(op.mark, {Type::Value});
      row.emplace(op.mark, column(probe.found));
    }
    flow.add(std::move(probe));
    return row;
  }
  Fallback fallback{{flow.absorb(std::move(inner))}};
  for (const auto& [name, cell] : found) {
    const Expr otherwise = cellOf(row, name);
    if (cell == otherwise) continue;
    fallback.attempt.results.push_back(cell);
    fallback.otherwise.push_back(otherwise);
    fallback.outputs.push_back(merged(name, {cell, otherwise}));
    row.insert_or_assign(name, column(fallback.outputs.back()));
  }
  flow.add(std::move(fallback));
  return row;
}

Bindings Planner::emit(const Let& op, const Plan& /*plan*/, Flow& flow, const Request& request) {
  if (op.body.reads(op.name)) {
    sources_.insert_or_assign(op.name, &store(op.value, op.columns, {}));
    estimator_.define(op.name, estimator_.size(op.value), op.columns, Role::Stored);
  }
  return emit(op.body, flow, request);
}

Expr Planner::compute(const Var& hint, const Expr& value, CellType type, Flow& flow) {
  const Register output = assembler_.addRegister(hint, type);
  if (!isSettledTerm(value)) fresh_.insert(output);
  flow.add(Compute{output, value});
  return column(output);
}

Expr Planner::asTerm(const Expr& operand, Flow& flow) {
  const CellType cell = assembler_.typeOf(operand);
  return cell.type == Type::Term ? operand
                                 : compute("term", operand, {Type::Term, cell.nullable}, flow);
}

Register Planner::merged(const Var& hint, const std::vector<Expr>& alternatives) {
  CellType type = assembler_.typeOf(alternatives.front());
  for (const Expr& each : alternatives) type = commonType(type, assembler_.typeOf(each));
  Register output = assembler_.addRegister(hint, type);
  if (!std::ranges::all_of(alternatives, [&](const Expr& each) { return isSettledTerm(each); }))
    fresh_.insert(output);
  return output;
}

bool Planner::isSettledTerm(const Expr& operand) const {
  if (const auto* name = operand.getIf<Var>())
    return assembler_.typeOf(operand).type == Type::Term && !fresh_.contains(*name);
  return operand.getIf<Term>() || isUnbound(operand);
}

ResourceId Planner::addSet(const std::vector<Expr>& row, bool settled) {
  if (row.size() == 1 && settled) return assembler_.addResource({resource::Marks{}, {Type::Term}});
  Layout layout;
  for (const Expr& cell : row) {
    const Type type = assembler_.typeOf(cell).type;
    layout.push_back(type == Type::Value ? Type::Term : type);
  }
  return assembler_.addResource({resource::Seen{}, layout});
}

}  // namespace trivium::plan
