#include "frontend/datalog/lower/conjunction.h"

#include <algorithm>

#include "ir/build.h"

namespace trivium::frontend::datalog {

void Conjunction::join(const ir::Plan& plan) {
  compute(plan.schema().nameSet());
  inputs_.push_back(plan);
}

void Conjunction::define(const ir::Var& column, const ir::Expr& value) {
  definitions_.emplace_back(column, value);
}

void Conjunction::equate(const ir::Var& column, const ir::Expr& value) {
  const ir::VarSet operands = ir::columnsOf(value);
  ir::VarSet all = operands;
  all.insert(column);
  compute(all);
  const std::optional<size_t> source = inputWith(operands);
  if (!source || inputWith(all) || ir::isTrivial(value))
    return require(ir::sameTerm(ir::column(column), value));
  inputs_[*source] = ir::extend(inputs_[*source], column, value);
}

ir::Plan Conjunction::rows() const {
  ir::Plan plan = ir::join(inputs_);
  for (const auto& [column, value] : definitions_) plan = ir::extend(plan, column, value);
  plan = ir::filter(plan, ir::allOf(conditions_));
  for (const ir::Plan& each : excluded_) plan = ir::matching(ir::ApplyKind::Anti, plan, each);
  return plan;
}

void Conjunction::restart(const ir::Plan& rows) {
  *this = {};
  inputs_ = {rows};
}

void Conjunction::compute(const ir::VarSet& columns) {
  for (const ir::Var& column : columns) {
    const auto found =
        std::ranges::find_if(definitions_, [&](const auto& each) { return each.first == column; });
    if (found == definitions_.end()) continue;
    const ir::Expr value = found->second;
    definitions_.erase(found);
    const ir::VarSet operands = ir::columnsOf(value);
    compute(operands);
    const size_t source = gather(operands);
    inputs_[source] = ir::extend(inputs_[source], column, value);
  }
}

std::optional<size_t> Conjunction::inputWith(const ir::VarSet& columns) const {
  const auto found = std::ranges::find_if(inputs_, [&](const ir::Plan& input) {
    return std::ranges::all_of(columns,
                               [&](const ir::Var& name) { return input.schema().has(name); });
  });
  if (columns.empty() || found == inputs_.end()) return std::nullopt;
  return found - inputs_.begin();
}

size_t Conjunction::gather(const ir::VarSet& columns) {
  if (const std::optional<size_t> whole = inputWith(columns)) return *whole;
  // Inputs that have none of the columns may still link those that do, and spare a product.
  inputs_.push_back(columns.empty() ? ir::unit() : ir::join(std::exchange(inputs_, {})));
  return inputs_.size() - 1;
}

}  // namespace trivium::frontend::datalog
