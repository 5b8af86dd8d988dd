#include "driver/tensor/marginal.h"

#include <fmt/core.h>

#include <algorithm>

#include "driver/tensor/axes.h"
#include "ir/build.h"

namespace trivium::tensor {
namespace {

using namespace ir;

constexpr std::string_view kHeaderOfEntries = "?value";

Plan summed(const Plan& rows, const std::vector<Var>& keys, const Var& value, const Var& entry) {
  const Var sum = freshName("sum"), odd = freshName("odd"), someOdd = freshName("odd");
  // An integer outside its datatype's range is not numeric, but has a sum.
  const Expr isNumber = call(Function::Or, {call(Function::IsInteger, {column(value)}),
                                            call(Function::IsNumeric, {column(value)})});
  const Expr ifOdd = call(Function::If, {isNumber, unbound(), column(value)});
  const Plan groups(Aggregate{
      extend(rows, odd, ifOdd), keys, {{sum, Reducer::Sum, value}, {someOdd, Reducer::Min, odd}}});
  return extend(groups, entry, call(Function::Coalesce, {column(someOdd), column(sum)}));
}

}  // namespace

ir::Query lowerMarginal(const frontend::Lowered& lowered, const Marginal& marginal,
                        const std::string& baseIri) {
  const Axes axes(lowered.query, marginal.value);
  Plan rows = lowered.query.plan;
  std::vector<Var> columns;
  for (const Output& output : lowered.query.outputs) {
    Var name = output.column;
    const bool isPath = rows.schema().typeOf(name).type == Type::Path;
    if (isPath || !rows.schema().has(name) || std::ranges::count(columns, name) > 0) {
      const Expr cell = isPath ? call(Function::PathText, {column(name)}) : column(name);
      name = freshName(name);
      rows = extend(rows, name, cell);
    }
    if (!rows.schema().binds(name)) rows = filter(rows, isBound(name));
    columns.push_back(name);
  }
  for (const auto& [axis, text] : marginal.fixed) {
    const Term term = frontend::parseTerm({"--fix " + axis, text}, {baseIri, lowered.prefixes});
    rows = filter(rows, sameTerm(column(columns[axes.find(axis)]), constant(term)));
  }

  std::vector<Var> keys;
  std::vector<Output> outputs;
  for (const std::string& axis : marginal.kept) {
    const size_t at = axes.find(axis);
    const std::string header = "?" + axes.names[at];
    if (header == kHeaderOfEntries || std::ranges::count(keys, columns[at]) > 0) {
      throw UsageError(
          {.message = fmt::format("the marginal would have two columns `{}`", header),
           .help = "keep each axis once, and give one that is called `value` another name"});
    }
    keys.push_back(columns[at]);
    outputs.push_back({header, columns[at]});
  }
  const Var entry = freshName("value");
  outputs.push_back({std::string(kHeaderOfEntries), entry});
  const Plan entries = axes.value ? summed(rows, keys, columns[*axes.value], entry)
                                  : Plan(Aggregate{rows, keys, {{entry, Reducer::Count}}});
  if (!axes.value && !keys.empty()) return {entries, ResultForm::Solutions, outputs};
  const Expr isZero = call(Function::TotalEqual, {column(entry), integer(0)});
  return {filter(entries, negation(isZero)), ResultForm::Solutions, outputs};
}

void SumCheck::start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
                     unsigned threads) {
  for (unsigned thread = 0; thread < threads; ++thread) readers_.emplace_back(columns, terms);
  next_.start(columns, terms, threads);
}

void SumCheck::consume(unsigned thread, rt::ColumnSpan rows) {
  rt::RowReader& cells = readers_[thread];
  for (size_t row = 0; row < rows.count; ++row)
    numberIn(cells.text(rows.from(row), cells.size() - 1), valueName_);
  next_.consume(thread, rows);
}

}  // namespace trivium::tensor
