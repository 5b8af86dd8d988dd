// An Apply is an outer join: with the other side of its body's join, or else with the whole body,
// evaluated for all distinct rows at once.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "codegen/sql/decorrelate.h"
#include "codegen/sql/translator.h"
#include "ir/build.h"

namespace trivium::sql {

using namespace ir;

namespace {

/// No variable has this name.
const Var kMarker = "'found";

/// The body's rows are those of `row` joined with `others` where the `conditions` hold.
struct JoinWithRow {
  const Read* row = nullptr;
  std::vector<Plan> others;
  std::vector<Expr> conditions;
};

std::optional<JoinWithRow> joinWithRow(const Plan& body, const RelationName& name) {
  if (!body.reads(name)) return JoinWithRow{.others = {body}};
  if (const auto* op = body.getIf<Project>()) return joinWithRow(op->input, name);
  if (const auto* op = body.getIf<Filter>()) {
    std::optional<JoinWithRow> parts = joinWithRow(op->input, name);
    if (parts) std::ranges::move(conjunctsOf(op->condition), std::back_inserter(parts->conditions));
    return op->input.getIf<Join>() ? parts : std::nullopt;
  }
  const auto* op = body.getIf<Join>();
  if (!op) return std::nullopt;
  JoinWithRow parts;
  for (const Plan& input : op->inputs) {
    if (!input.reads(name)) {
      parts.others.push_back(input);
    } else if (std::exchange(parts.row, input.getIf<Read>()) || !parts.row) {
      return std::nullopt;
    }
  }
  return parts;
}

}  // namespace

Select Translator::marked(Select rows) {
  rows.cells[kMarker] = {"true", Kind::Truth, false};
  return nested(rows);
}

Select Translator::joinOuter(const Apply& op, Select left, const Select& right,
                             const std::vector<std::string>& conditions, const Cells& found) {
  const char* kind = op.kind == ApplyKind::Semi   ? "SEMI "
                     : op.kind == ApplyKind::Anti ? "ANTI "
                                                  : "";
  left.from += fmt::format("\nLEFT {}JOIN {} ON {}", kind, right.from, allOf(conditions));
  ++left.joins;
  const std::string isFound = right.cells.at(kMarker).sql + " IS NOT NULL";
  if (op.kind == ApplyKind::Mark) left.cells[op.mark] = {"(" + isFound + ")", Kind::Truth, false};
  if (op.kind != ApplyKind::Optional) return left;
  for (const Var& name : op.body.schema().names()) {
    const Cell matched = cellOf(found, name), otherwise = cellOf(left.cells, name);
    if (matched.sql == otherwise.sql) continue;
    const Kind common = commonKind(matched.kind, otherwise.kind);
    const bool isNew = !left.cells.contains(name) && matched.sql == cellOf(right.cells, name).sql;
    left.cells[name] = {isNew ? as(common, matched).sql
                              : fmt::format("if({}, {}, {})", isFound, as(common, matched).sql,
                                            as(common, otherwise).sql),
                        common};
  }
  return left;
}

std::optional<Select> Translator::emitAsJoin(const Apply& op, const Plan& plan) {
  std::optional<JoinWithRow> parts = joinWithRow(op.body, op.row);
  // A left join repeats the row for each match, so a mark needs the other way.
  if (!parts || op.kind == ApplyKind::Mark || op.body.isVolatile()) return std::nullopt;
  Plan other = join(parts->others);
  std::vector<Expr> spanning;
  for (const Expr& condition : parts->conditions) {
    if (std::ranges::all_of(columnsOf(condition),
                            [&](const Var& name) { return other.schema().binds(name); })) {
      other = filter(other, condition);
    } else if (as(Kind::Truth, Expressions().translate(condition, {})).callsRuntime()) {
      return std::nullopt;
    } else {
      spanning.push_back(condition);
    }
  }
  Select left = emit(op.input);
  left.forgetOrder();
  Select body;
  if (parts->row) match(parts->row->operands, left.cellsOf(op.passed), body);
  VarSet keys;
  for (const auto& [name, cell] : body.cells) keys.insert(name);
  const Select right = marked(emitInput(other, keys, depthOf(plan)));
  std::ranges::move(merge(body.cells, right.cells), std::back_inserter(body.where));
  for (const Expr& condition : spanning)
    body.where.push_back(expressions_.condition(condition, body.cells));
  return joinOuter(op, std::move(left), right, body.where, body.cells);
}

Select Translator::emit(const Apply& op, const Plan& plan) {
  if (std::optional<Select> joined = emitAsJoin(op, plan)) return *std::move(joined);

  const Var tag = freshName("tag");
  std::vector<Expr> identity;
  identity.reserve(op.passed.size());
  for (const Var& name : op.passed) identity.push_back(column(name));
  const Plan tagged =
      extend(op.input, tag,
             op.body.isVolatile() ? call(Function::FreshBlank) : call(Function::Skolem, identity));
  const Plan rows = readOf(store(tagged, tagged.schema().names()), tagged, tagged.schema().names());
  std::vector<Var> columns = op.passed;
  columns.insert(columns.begin(), tag);
  const Relation keys = relationFor("keys", rows, columns);
  Plan body = decorrelated(op.body, op.row, keys, tag);
  if (op.kind != ApplyKind::Optional) body = distinct(project(body, {tag}));

  Select right = emit(Plan(Let{keys.name, columns, distinct(project(rows, columns)), body}));
  right.forgetOrder();
  right = marked(std::move(right));
  Select left = emit(rows);
  const std::string sameTag = agreement(left.cells.at(tag), right.cells.at(tag), false);
  left.cells.erase(tag);
  return joinOuter(op, std::move(left), right, {sameTag}, right.cells);
}

}  // namespace trivium::sql
