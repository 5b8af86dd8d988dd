// Finds the conditions after a long scan by which the runtime can drop rows many at a time.

#include <algorithm>

#include "plan/refine/refine.h"

namespace trivium::plan {
namespace {

using ScreenCondition = resource::Screen::Condition;

/// What `condition` asks of the term in `name`, as far as a Screen can test that.
std::vector<ScreenCondition> screenConditionsIn(const Expr& condition, const Register& name) {
  using enum resource::Screen::Test;
  const auto* call = condition.getIf<ir::Call>();
  if (!call || call->arguments.size() != 2) return {};
  const bool isConstantFirst = call->arguments.front().getIf<Term>() != nullptr;
  const Term* operand = call->arguments[isConstantFirst ? 0 : 1].getIf<Term>();
  const Expr& tested = call->arguments[isConstantFirst ? 1 : 0];
  const Function function = call->function;
  if (!operand || operand->view().isIri() || operand->view().isTriple()) return {};
  if (tested == ir::call(Function::Lang, {ir::column(name)})) {
    if (function == Function::Equal) return {{LanguageIs, *operand}};
    if (function == Function::LangMatches && !isConstantFirst) return {{LanguageMatches, *operand}};
  }
  const bool isStart = function == Function::StrStarts && !isConstantFirst;
  if (tested == ir::call(Function::Str, {ir::column(name)}) &&
      (isStart || function == Function::Equal))
    return {{StartsWith, *operand}};
  if (tested != ir::column(name)) return {};
  if (function == Function::Equal) return {{AtLeast, *operand}, {AtMost, *operand}};
  if (function == Function::Less || function == Function::LessOrEqual)
    return {{isConstantFirst ? AtLeast : AtMost, *operand}};
  if (isStart) return {{StartsWith, *operand}};
  return {};
}

std::vector<ScreenCondition> screenConditionsIn(std::span<const Operator> later,
                                                const Register& name) {
  std::vector<ScreenCondition> all;
  for (const Operator& op : later) {
    if (std::holds_alternative<Compute>(op)) continue;
    const auto* test = std::get_if<Test>(&op);
    if (!test) break;
    for (const Expr& condition : conjunctsOf(test->condition))
      std::ranges::move(screenConditionsIn(condition, name), std::back_inserter(all));
  }
  return all;
}

}  // namespace

void screenScans(Program& program, const Options& options) {
  for (Pipeline& pipeline : program.pipelines) {
    auto* scan = pipeline.source ? &std::get<Lookup>(pipeline.chain[*pipeline.source]) : nullptr;
    if (!scan || !scan->keys.empty() || scan->distinct ||
        !program.resources[scan->source].is<resource::Triples>() ||
        scan->estimatedRows < options.costs.thresholds.smallRelation)
      continue;
    const std::span<const Operator> later = std::span(pipeline.chain).subspan(*pipeline.source + 1);
    for (uint32_t column = 0; column < scan->outputs.size() && !scan->screen; ++column) {
      std::vector<ScreenCondition> conditions = screenConditionsIn(later, scan->outputs[column]);
      if (conditions.empty()) continue;
      scan->screen = program.resources.size();
      program.resources.push_back({resource::Screen{scan->source, column, std::move(conditions)},
                                   program.resources[scan->source].layout});
    }
  }
}

}  // namespace trivium::plan
