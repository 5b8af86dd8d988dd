// A search knows how many rows it has found, so a count need not see them one by one.

#include <algorithm>

#include "ir/plan/refine.h"
#include "ir/plan/registers.h"

namespace trivium::plan {
namespace {

bool onlyCountsRows(const Fold& fold, const Program& program) {
  const auto& groups = std::get<resource::Groups>(program.resources[fold.groups].kind);
  for (size_t i = 0; i < fold.contributions.size(); ++i) {
    const Contribution& each = fold.contributions[i];
    if (groups.accumulators[i].reducer != Reducer::Count || each.input || each.once) return false;
  }
  return !fold.contributions.empty();
}

bool isPlainCalculation(const Operator& op) {
  const auto* compute = std::get_if<Compute>(&op);
  return compute && !ir::isVolatile(compute->value);
}

void countSearchIn(Chain& chain, Program& program) {
  auto* fold = std::get_if<Fold>(&chain.back());
  if (!fold || !onlyCountsRows(*fold, program)) return;
  const auto last = std::find_if_not(chain.rbegin() + 1, chain.rend(), isPlainCalculation);
  auto* search = last == chain.rend() ? nullptr : std::get_if<Search>(&*last);
  if (!search) return;
  const std::span<Operator> later(last.base(), chain.end());
  const ir::VarSet needed = registersNeededBy(later);
  if (std::ranges::any_of(search->row, [&](const Register& name) { return needed.contains(name); }))
    return;

  search->count = "found'" + std::to_string(program.registers.size());
  program.registers.add({*search->count, {Type::Integer}});
  fold->rows = ir::column(*search->count);
  for (Operator& op : later) op.expectedRuns = last->expectedRuns;
}

}  // namespace

void countSearches(Program& program) {
  for (Pipeline& pipeline : program.pipelines) countSearchIn(pipeline.chain, program);
}

}  // namespace trivium::plan
