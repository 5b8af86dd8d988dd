#include <fmt/core.h>

#include <algorithm>

#include "codegen/sql/translator.h"
#include "ir/traverse.h"

namespace trivium::sql {

using namespace ir;

namespace {

/// Beyond this, Spark plans better from the true size of a stored part.
constexpr size_t kMostJoinsOfHybrid = 8;

VarSet sharedColumns(const Plan& input, const VarSet& others) {
  VarSet shared;
  for (const Column& each : input.schema()) {
    if (others.contains(each.name)) shared.insert(each.name);
  }
  return shared;
}

const Term* predicateOf(const Plan& plan) {
  const auto* scan = plan.getIf<Scan>();
  return scan && !scan->graph ? std::get_if<Term>(&scan->predicate) : nullptr;
}

}  // namespace

/// Rough: it only picks where a chain starts. Spark chooses each join's method from true sizes.
double Translator::estimatedRows(const Plan& plan) const {
  if (const auto* scan = plan.getIf<Scan>()) return statistics_.estimate(*scan).rows;
  if (const auto* values = plan.getIf<Values>()) return static_cast<double>(values->rows.size());
  double rows = 0;
  for (const Plan& child : childrenOf(plan.node())) rows += estimatedRows(child);
  return rows;
}

/// From the input that changes most often or else the smallest, always on to a connected one.
std::vector<Plan> Translator::ordered(std::vector<Plan> inputs) const {
  std::vector<Plan> order;
  VarSet known;
  while (!inputs.empty()) {
    const auto next = std::ranges::min_element(inputs, {}, [&](const Plan& input) {
      return std::tuple(sharedColumns(input, known).empty(), blocks_.size() - depthOf(input),
                        estimatedRows(input));
    });
    known.merge(next->schema().nameSet());
    order.push_back(*next);
    inputs.erase(next);
  }
  return order;
}

std::vector<std::string> Translator::merge(Cells& left, const Cells& right) {
  std::vector<std::string> conditions;
  for (const auto& [name, cell] : right) {
    const auto [entry, isNew] = left.emplace(name, cell);
    if (isNew) continue;
    Cell& known = entry->second;
    conditions.push_back(agreement(known, cell, true));
    if (!known.nullable) continue;
    const Kind kind = commonKind(known.kind, cell.kind);
    known =
        cell.nullable
            ? Cell{fmt::format("coalesce({}, {})", as(kind, known).sql, as(kind, cell).sql), kind}
            : cell;
  }
  return conditions;
}

Select Translator::emitInput(const Plan& input, const VarSet& keys, size_t depthOfJoin) {
  const std::vector<Var> columns = input.schema().names();
  const bool isInvariant = depthOf(input) < depthOfJoin && !input.getIf<Values>();
  Select rows = emit(isInvariant ? readOf(store(input, columns, keys), input, columns) : input);
  rows.forgetOrder();
  return rows;
}

std::optional<Select> Translator::emitReduced(const Plan& input, const std::vector<Plan>& others) {
  if (!reductions_ || !predicateOf(input)) return std::nullopt;
  const Scan& scan = *input.getIf<Scan>();
  std::optional<std::pair<uint64_t, Reductions::key_type>> best;
  for (const Plan& other : others) {
    if (!predicateOf(other)) continue;
    const auto consider = [&](const char* ends, const Operand& own, const Operand& its) {
      const Reductions::key_type key{ends, predicateOf(input)->text(), predicateOf(other)->text()};
      const std::optional<uint64_t> rows = reductions_->contains(key) ? reductions_->at(key) : 0;
      if (std::holds_alternative<Var>(own) && own == its && rows && (!best || *rows < best->first))
        best.emplace(*rows, key);
    };
    consider("os", scan.object, other.getIf<Scan>()->subject);
    consider("so", scan.subject, other.getIf<Scan>()->object);
    consider("ss", scan.subject, other.getIf<Scan>()->subject);
  }
  if (!best) return std::nullopt;
  const auto& [ends, predicate, partner] = best->second;
  const std::string alias = fmt::format("t{}", ++names_);
  Select rows{.from = "reductions " + alias};
  rows.where = {fmt::format("{0}.part = xxhash64('{1}', {2}, {3}) AND {0}.p = {2}", alias, ends,
                            expressions_.constant(Term::fromText(predicate)).sql,
                            expressions_.constant(Term::fromText(partner)).sql)};
  match({scan.subject, scan.object},
        {{alias + ".s", Kind::Term, false}, {alias + ".o", Kind::Term, false}}, rows);
  return rows;
}

Select Translator::emit(const Join& op, const Plan& plan) {
  const size_t depth = depthOf(plan);
  const size_t mostJoins = options_.chain == SqlChain::Staged   ? 1
                           : options_.chain == SqlChain::Hybrid ? kMostJoinsOfHybrid
                                                                : ~size_t{0};
  std::optional<Select> rows;
  VarSet known;
  for (const Plan& input : ordered(op.inputs)) {
    std::optional<Select> next = depth == 0 ? emitReduced(input, op.inputs) : std::nullopt;
    if (!next) next = emitInput(input, sharedColumns(input, known), depth);
    known.merge(input.schema().nameSet());
    if (!rows) {
      rows = std::move(next);
      continue;
    }
    if (rows->joins >= mostJoins) rows = stored(*rows, depth);
    if (next->joins > 0) next = nested(*next);
    const std::vector<std::string> conditions = merge(rows->cells, next->cells);
    rows->from += conditions.empty() ? "\nCROSS JOIN " + next->from
                                     : "\nJOIN " + next->from + " ON " + allOf(conditions);
    rows->where.insert(rows->where.end(), next->where.begin(), next->where.end());
    ++rows->joins;
  }
  return *rows;
}

}  // namespace trivium::sql
