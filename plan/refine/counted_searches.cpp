// A search knows how many rows it has found, so a count need not see them one by one.

#include <algorithm>

#include "plan/refine/refine.h"
#include "plan/registers.h"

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

bool isPlainCalculationOrTest(const Operator& op) {
  return (std::holds_alternative<Compute>(op) || std::holds_alternative<Test>(op)) &&
         std::ranges::none_of(expressionsOf(op), ir::isVolatile);
}

bool readsAny(const Expr& expr, const ir::VarSet& registers) {
  return std::ranges::any_of(columnsOf(expr),
                             [&](const Register& name) { return registers.contains(name); });
}

/// A part of `condition` that implies it, and reads none of the `unknown` registers.
std::optional<Expr> sufficientFor(const Expr& condition, const ir::VarSet& unknown) {
  if (!readsAny(condition, unknown)) return condition;
  std::vector<Expr> alternatives;
  if (const auto* any = condition.argumentsOf(Function::Or)) alternatives = *any;
  const auto* negated = condition.argumentsOf(Function::Not);
  if (const auto* all = negated ? negated->front().argumentsOf(Function::And) : nullptr) {
    for (const Expr& each : *all) alternatives.push_back(ir::negation(each));
  }
  for (const Expr& each : alternatives) {
    if (std::optional<Expr> part = sufficientFor(each, unknown)) return part;
  }
  return std::nullopt;
}

/// Conditions under which the operators after a search treat all its results alike, if any.
std::optional<std::vector<Expr>> conditionsForCounting(const Search& search,
                                                       std::span<const Operator> later) {
  const ir::VarSet result(search.row.begin(), search.row.end());
  const auto readsResult = [&](const Expr& expr) { return readsAny(expr, result); };
  ir::VarSet unknown = result;
  std::vector<Expr> conditions;
  for (const Operator& op : later) {
    unknown.merge(registersSetBy(op));
    if (std::ranges::none_of(expressionsOf(op), readsResult)) continue;
    const auto* test = std::get_if<Test>(&op);
    const std::optional<Expr> part = test ? sufficientFor(test->condition, unknown) : std::nullopt;
    if (!part) return std::nullopt;
    conditions.push_back(*part);
  }
  return conditions;
}

void countSearchIn(Chain& chain, Program& program) {
  auto* fold = std::get_if<Fold>(&chain.back());
  if (!fold || !onlyCountsRows(*fold, program)) return;
  const auto last = std::find_if_not(chain.rbegin() + 1, chain.rend(), isPlainCalculationOrTest);
  auto* search = last == chain.rend() ? nullptr : std::get_if<Search>(&*last);
  if (!search) return;
  const std::span<Operator> later(last.base(), chain.end());
  const auto conditions = conditionsForCounting(*search, later);
  if (!conditions) return;

  if (!conditions->empty()) search->countsIf = ir::allOf(*conditions);
  search->count = "found'" + std::to_string(program.registers.size());
  program.registers.add({*search->count, {Type::Integer}});
  fold->rows = ir::column(*search->count);
  for (Operator& op : later) op.expectedRuns = last->expectedRuns;
}

}  // namespace

void countSearches(Program& program, const Options& /*options*/) {
  for (Pipeline& pipeline : program.pipelines) countSearchIn(pipeline.chain, program);
}

}  // namespace trivium::plan
