#include "ir/passes/possible_rows.h"

#include <algorithm>
#include <utility>

#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::ir {
namespace {

/// After so many operators it gives up, and all counts as possible.
constexpr size_t kMostSteps = 100'000;

Operand filled(const Operand& operand, const PossibleRows::Terms& wanted) {
  const Var* name = std::get_if<Var>(&operand);
  return name && wanted.contains(*name) ? Operand(wanted.at(*name)) : operand;
}

bool hasRow(const Values& op, const PossibleRows::Terms& wanted) {
  return std::ranges::any_of(op.rows, [&](const std::vector<std::optional<Term>>& row) {
    for (size_t i = 0; i < row.size(); ++i) {
      const auto term = wanted.find(op.columns[i]);
      if (term != wanted.end() && row[i] && !mayBeSame(*row[i], term->second)) return false;
    }
    return true;
  });
}

}  // namespace

bool PossibleRows::mayHave(const Plan& plan, const Terms& wanted) {
  while (!soFar(plan, wanted)) {
    if (unsettled_.empty()) return false;
    settle();
  }
  return true;
}

void PossibleRows::settle() {
  // A pattern starts as impossible, until its member's rules show a way to it.
  for (bool hasChanged = true; std::exchange(hasChanged, false);) {
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile.
    for (size_t at = 0; at < unsettled_.size(); ++at) {
      auto& [pattern, isPossible] = *unsettled_[at];
      if (isPossible) continue;
      const Member& member = fixpoint_.members[pattern.first];
      isPossible = soFar(member.seed, pattern.second) || soFar(member.step, pattern.second);
      hasChanged |= isPossible;
    }
  }
  unsettled_.clear();
}

bool PossibleRows::soFar(const Plan& plan, Terms wanted) {
  if (++steps_ > kMostSteps) return true;
  // Another input of a join may give the term for a cell that is unbound here.
  std::erase_if(wanted, [&](const auto& cell) { return !plan.schema().binds(cell.first); });
  if (plan.getIf<Scan>()) {
    const auto fill = [&](const Operand& operand) { return filled(operand, wanted); };
    return !statistics_.isCertainlyEmpty(*mapOperands(plan, fill).value().getIf<Scan>());
  }
  if (const auto* op = plan.getIf<Read>()) return soFar(*op, wanted);
  if (const auto* op = plan.getIf<Values>()) return hasRow(*op, wanted);
  if (const auto* op = plan.getIf<Extend>()) return soFar(*op, std::move(wanted));
  if (const auto* op = plan.getIf<Apply>())
    return op->kind == ApplyKind::Optional || soFar(op->input, std::move(wanted));
  const auto mayGive = [&](const Plan& input) { return soFar(input, wanted); };
  if (const auto* op = plan.getIf<Union>()) return std::ranges::any_of(op->inputs, mayGive);
  const bool keepsTerms =
      plan.getIf<Join>() || plan.getIf<Filter>() || plan.getIf<Project>() || plan.getIf<Distinct>();
  return !keepsTerms || std::ranges::all_of(childrenOf(plan.node()), mayGive);
}

bool PossibleRows::soFar(const Read& read, const Terms& wanted) {
  const std::vector<Member>& members = fixpoint_.members;
  const auto member = std::ranges::find_if(
      members, [&](const Member& each) { return each.relation.name == read.relation.name; });
  if (member == members.end()) return true;
  Pattern pattern(member - members.begin(), Terms());
  for (size_t i = 0; i < read.operands.size(); ++i) {
    const Operand operand = filled(read.operands[i], wanted);
    const auto* term = std::get_if<Term>(&operand);
    if (term && member->relation.cells[i] == CellType{})
      pattern.second.emplace(member->columns[i], *term);
  }
  const auto [entry, isNew] = isPossible_.try_emplace(std::move(pattern), false);
  if (isNew) unsettled_.push_back(entry);
  return entry->second;
}

bool PossibleRows::soFar(const Extend& op, Terms wanted) {
  if (auto cell = wanted.extract(op.column)) {
    const auto* term = op.value.getIf<Term>();
    if (term && !mayBeSame(*term, cell.mapped())) return false;
    if (const Var* source = op.value.getIf<Var>()) wanted.emplace(*source, cell.mapped());
  }
  return soFar(op.input, std::move(wanted));
}

}  // namespace trivium::ir
