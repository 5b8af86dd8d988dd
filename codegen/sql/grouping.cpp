#include <fmt/format.h>

#include <algorithm>

#include "codegen/sql/translator.h"
#include "ir/averages.h"

namespace trivium::sql {

using namespace ir;

namespace {

/// The runtime adds up a list of terms, which must fit in a task's memory.
constexpr uint64_t kTermsPerPartialSum = 1 << 16;
/// Spark counts rows of LIMIT and OFFSET in 32 bits.
constexpr uint64_t kLargestLimit = INT32_MAX;

std::string listed(const std::vector<Cell>& cells) {
  std::string list;
  for (const Cell& cell : cells) list += (list.empty() ? "" : ", ") + cell.sql;
  return list;
}

/// Something that SQL sorts as ORDER BY sorts the cell.
Cell sortKeyOf(const Cell& cell, bool isReversed = false) {
  if (cell.kind == Kind::Integer && !isReversed) return cell;
  if (cell.kind == Kind::Path)
    return {fmt::format("struct(size({0}) AS length, {0} AS terms)", cell.sql), Kind::SortKey};
  return {fmt::format("trivium_order({}, {})", as(Kind::Term, cell).sql, isReversed),
          Kind::SortKey};
}

/// Only rows for which `counts` holds have a part in it.
Cell reduced(const Reduction& reduction, const Cell& input, const std::string& counts,
             const Cell& separator) {
  const auto over = [&](const std::string& call, const std::string& also = "") {
    const std::string condition =
        counts.empty() || also.empty() ? counts + also : counts + " AND " + also;
    return condition.empty() ? call : fmt::format("{} FILTER (WHERE {})", call, condition);
  };
  const Reducer reducer = reduction.reducer;
  if (reducer == Reducer::Count)
    return {over("count(" + (reduction.input ? input.sql : "*") + ")"), Kind::Integer, false};
  if (reducer == Reducer::Sum && input.kind == Kind::Integer && !input.nullable)
    return {"coalesce(" + over("sum(" + input.sql + ")") + ", 0)", Kind::Integer, false};
  if (reducer == Reducer::Sum || keepsInputs(reducer)) {
    // A list has no place for NULL.
    return {fmt::format("trivium_fold('{}', {}, {})", nameOf(reducer), separator.sql,
                        over("collect_list(coalesce(" + as(Kind::Term, input).sql + ", ''))"))};
  }
  if (reducer == Reducer::Sample || input.kind == Kind::Integer)
    return {over((reducer == Reducer::Max ? "max(" : "min(") + input.sql + ")"), input.kind};
  // Of equal values the least text wins, for Max too.
  const std::string least = fmt::format("min(struct({} AS rank, {} AS chosen))",
                                        sortKeyOf(input, reducer == Reducer::Max).sql, input.sql);
  return {"(" + over(least, input.sql + " IS NOT NULL") + ").chosen", input.kind};
}

}  // namespace

Select Translator::numbered(Select rows, const std::vector<Var>& per, const Var& number) {
  rows.cells[number] = {
      fmt::format("row_number() OVER ({}{})",
                  per.empty() ? "" : "PARTITION BY " + listed(rows.cellsOf(per)) + " ",
                  rows.order.empty() ? "ORDER BY true" : rows.orderBy()),
      Kind::Integer, false};
  return nested(rows);
}

Select Translator::emit(const Distinct& op, const Plan& plan) {
  Select rows = emit(op.input);
  if (rows.order.empty()) return nested(rows, "", true);
  const Var number = freshName("number");
  rows = numbered(std::move(rows), plan.schema().names(), number);
  rows.where.push_back(rows.cells.extract(number).mapped().sql + " = 1");
  return rows;
}

Select Translator::grouped(Select rows, const std::vector<Var>& keys,
                           const std::vector<Reduction>& reductions) {
  rows.forgetOrder();
  const auto countsValues = [](const Reduction& each) {
    return each.reducer == Reducer::Count && each.input &&
           each.distinctOn == std::vector{*each.input};
  };
  for (const Reduction& each : reductions) {
    if (each.distinctOn.empty() || countsValues(each)) continue;
    std::vector<Var> per = keys;
    per.insert(per.end(), each.distinctOn.begin(), each.distinctOn.end());
    rows = numbered(std::move(rows), per, "'" + each.output);
  }
  // Spark does not take a parameter in GROUP BY for the same one among the columns.
  if (std::ranges::any_of(rows.cellsOf(keys),
                          [](const Cell& key) { return key.sql.find(':') != std::string::npos; }))
    rows = nested(rows);
  Cells results;
  for (const Reduction& each : reductions) {
    Cell input = cellOf(rows.cells, each.input.value_or(""));
    if (countsValues(each)) input.sql = "DISTINCT " + input.sql;
    const Var number = "'" + each.output;
    results[each.output] =
        reduced(each, input, rows.cells.contains(number) ? rows.cells.at(number).sql + " = 1" : "",
                concatenates(each.reducer) ? expressions_.constant(Term::string(each.separator))
                                           : Cell{"''"});
  }
  const std::string tail = keys.empty() ? "" : "\nGROUP BY " + listed(rows.cellsOf(keys));
  rows.keep(keys);
  rows.cells.merge(results);
  return nested(rows, tail);
}

Select Translator::emit(const Aggregate& op, const Plan& plan) {
  if (const std::optional<Plan> simpler = withoutAverages(plan)) return emit(*simpler);
  if (plan.schema().size() == 0) return emit(Plan(Values{.rows = {{}}}));
  if (std::optional<Select> counted = emitCountedSearch(op, plan)) return *std::move(counted);
  Select rows = emit(op.input);
  const auto addsTerms = [&](const Reduction& each) {
    return each.reducer == Reducer::Sum && cellOf(rows.cells, *each.input).kind != Kind::Integer;
  };
  const auto splits = [](const Reduction& each) {
    return each.distinctOn.empty() && !keepsInputs(each.reducer);
  };
  if (std::ranges::none_of(op.reductions, addsTerms) || !std::ranges::all_of(op.reductions, splits))
    return grouped(std::move(rows), op.keys, op.reductions);

  std::vector<Var> keys = op.keys;
  rows.cells[keys.emplace_back(freshName("part"))] = {
      fmt::format("monotonically_increasing_id() DIV {}", kTermsPerPartialSum), Kind::Integer,
      false};
  std::vector<Reduction> totals;
  totals.reserve(op.reductions.size());
  for (const Reduction& each : op.reductions)
    totals.push_back(
        {each.output, each.reducer == Reducer::Count ? Reducer::Sum : each.reducer, each.output});
  return grouped(grouped(nested(rows), keys, op.reductions), op.keys, totals);
}

Select Translator::emit(const Order& op, const Plan& /*plan*/) {
  Select rows = emit(op.input);
  rows.forgetOrder();
  for (const SortKey& key : op.keys) {
    rows.order.push_back({freshName("key"), key.descending});
    rows.cells[rows.order.back().column] = sortKeyOf(cellOf(rows.cells, key.column));
  }
  return nested(rows);
}

Select Translator::emit(const Slice& op, const Plan& /*plan*/) {
  Select rows = emit(op.input);
  const uint64_t offset = std::min<uint64_t>(op.offset, INT64_MAX / 2);
  const uint64_t limit = std::min<uint64_t>(op.limit.value_or(0), INT64_MAX / 2);
  if (op.per.empty() && offset + limit <= kLargestLimit) {
    return nested(rows, fmt::format("\n{}{}{}", rows.orderBy(),
                                    op.limit ? fmt::format(" LIMIT {}", limit) : "",
                                    offset > 0 ? fmt::format(" OFFSET {}", offset) : ""));
  }
  const Var number = freshName("number");
  rows = numbered(std::move(rows), op.per, number);
  const std::string place = rows.cells.extract(number).mapped().sql;
  if (offset > 0) rows.where.push_back(fmt::format("{} > {}", place, offset));
  if (op.limit) rows.where.push_back(fmt::format("{} <= {}", place, offset + limit));
  return rows;
}

}  // namespace trivium::sql
