#include "ir/averages.h"

#include <algorithm>

#include "ir/build.h"

namespace trivium::ir {

std::optional<Plan> withoutAverages(const Plan& aggregate) {
  const Aggregate& op = *aggregate.getIf<Aggregate>();
  if (std::ranges::count(op.reductions, Reducer::Average, &Reduction::reducer) == 0)
    return std::nullopt;
  Aggregate simpler{op.input, op.keys};
  std::vector<std::pair<Var, Expr>> averages;
  for (const Reduction& reduction : op.reductions) {
    if (reduction.reducer != Reducer::Average) {
      simpler.reductions.push_back(reduction);
      continue;
    }
    const Var sum = freshName("sum");
    const Var count = freshName("count");
    simpler.reductions.push_back({sum, Reducer::Sum, reduction.input, reduction.distinctOn});
    simpler.reductions.push_back({count, Reducer::Count, reduction.input, reduction.distinctOn});
    averages.emplace_back(
        reduction.output,
        call(Function::If, {call(Function::Equal, {column(count), integer(0)}), column(sum),
                            call(Function::Divide, {column(sum), column(count)})}));
  }
  Plan plan(std::move(simpler));
  for (const auto& [name, value] : averages) plan = extend(plan, name, value);
  return project(plan, aggregate.schema().names());
}

}  // namespace trivium::ir
