// Semi-join reduction. Nested loops waste their time on rows that a later input has no match for.
// A sweep from the last input to the first leaves, for each shared column, a bit vector of the
// terms with which the rest of the join goes on. The loops skip all others as soon as they see
// them.

#include <algorithm>
#include <cmath>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// The work saved must be so many times that of the sweep, and outlast compiling it.
constexpr double kLeastAdvantage = 2;
constexpr double kLeastSaving = 1e6;
/// An input that lets a larger share of the terms pass is not worth its part of the sweep.
constexpr double kMostSurvivors = 0.7;
constexpr double kCostOfDanglingRow = 4;
constexpr double kCostOfStoredRow = 6;

size_t firstStepWith(const Joining& join, const Var& name) {
  size_t step = 0;
  while (!join.inputs[step].schema().has(name)) ++step;
  return step;
}

/// The columns that the scan at `step` shares with the inputs from `first` to before `last`.
VarSet sharedColumns(const Joining& join, size_t step, size_t first, size_t last) {
  VarSet columns;
  for (size_t other = first; other < last && join.inputs[step].getIf<Scan>(); ++other) {
    for (const Column& each : join.inputs[step].schema()) {
      if (other != step && join.inputs[other].schema().has(each.name)) columns.insert(each.name);
    }
  }
  return columns;
}

/// For each step, the columns whose terms it should sift. None at all unless that pays.
std::vector<VarSet> selectiveColumns(const Joining& join, Estimator& estimator) {
  const size_t count = join.inputs.size();
  std::vector<VarSet> sifted(count);
  // By column: the share of its terms with which the steps after the current one go on.
  std::map<Var, double> survivors;
  double saving = 0;
  double sweep = 0;
  for (size_t step = count; step-- > 1;) {
    const Plan& input = join.inputs[step];
    const Size& size = estimator.size(input);
    double alive = 1;
    double passing = Estimator::selectivity(allOf(conditionsOn(input, join.conditions)));
    for (const auto& [name, share] : survivors) {
      if (firstStepWith(join, name) < step) {
        alive *= share;
      } else if (input.schema().has(name)) {
        passing *= share;
      }
    }
    saving += kCostOfDanglingRow * join.rows[step] * (1 - alive);

    for (const Var& name : sharedColumns(join, step, 0, step)) {
      const double passes = 1 - std::pow(1 - passing, std::max(1.0, size.rowsPer({name})));
      const Plan& first = join.inputs[firstStepWith(join, name)];
      const double share = passes * estimator.matchedShare(first, input, name);
      if (share > kMostSurvivors) continue;
      saving += join.rows[step] * (1 - passes);
      survivors.try_emplace(name, 1).first->second *= share;
      sifted[step].insert(name);
    }
    if (!sifted[step].empty()) sweep += size.rows;
  }
  return saving > kLeastSaving + kLeastAdvantage * sweep ? sifted : std::vector<VarSet>(count);
}

size_t fixpointsIn(const Plan& plan) {
  size_t count = 0;
  forEachPlan(plan, [&](const Plan& part) { count += part.getIf<Fixpoint>() ? 1 : 0; });
  return count;
}

}  // namespace

void Planner::reduce(Joining& join) {
  const size_t count = join.inputs.size();
  if (options_.reduction == Reduce::On) {
    // The sweep down changes nothing for the loops, but shows what is left of each pattern.
    for (size_t step = count; step-- > 1;) sift(join, step, sharedColumns(join, step, 0, step));
    for (size_t step = 0; step < count; ++step)
      sift(join, step, sharedColumns(join, step, 0, count));
  } else if (options_.reduction == Reduce::Auto && !join.request.stopsEarly &&
             kCostOfDanglingRow * std::ranges::max(join.rows) > kLeastSaving) {
    const std::vector<VarSet> columns = selectiveColumns(join, estimator_);
    for (size_t step = count; step-- > 1;) sift(join, step, columns[step]);
  }
}

void Planner::sift(Joining& join, size_t step, const VarSet& columns) {
  if (columns.empty()) return;
  const Plan& scan = join.inputs[step];
  Flow sweep;
  const Bindings row = emit(scan, sweep, {});
  for (const auto& [name, sieve] : join.sieves) {
    if (row.contains(name))
      sweep.add(Lookup{.source = sieve, .keys = {row.at(name)}, .estimatedRows = 1});
  }
  for (const Expr& condition : conditionsOn(scan, join.conditions))
    sweep.add(Test{substitute(condition, row)});
  for (const Var& name : columns) {
    join.sieves[name] = assembler_.addResource({resource::Sieve{}, {Type::Term}});
    sweep.add(Append{join.sieves[name], {row.at(name)}});
  }
  assembler_.addPipeline(0, std::move(sweep));
  for (const Var& name : columns) assembler_.addStep(0, Finish{join.sieves[name]});
}

Plan Planner::restricted(const Joining& join, size_t step) {
  const Plan& input = join.inputs[step];
  if (options_.reduction == Reduce::Off || step == 0 || !join.standsAlone ||
      join.request.stopsEarly || input.getIf<Distinct>() || fixpointsIn(input) == 0)
    return input;
  const Plan before =
      ir::join({join.inputs.begin(), join.inputs.begin() + static_cast<ptrdiff_t>(step)});
  std::vector<Var> keys = input.schema().names();
  std::erase_if(keys, [&](const Var& name) {
    return !before.schema().binds(name) || !input.schema().binds(name);
  });
  const VarSet given(keys.begin(), keys.end());
  // The earlier inputs are evaluated twice, which must not double again with each fixpoint.
  if (keys.empty() || isUniqueOn(before, given, {}) || fixpointsIn(before) > 1 || mayVary(before) ||
      input.isVolatile() || mustStream(before) || mustStream(input))
    return input;

  const Plan wanted =
      distinct(project(filter(before, allOf(conditionsOn(before, join.conditions))), keys));
  const double calls = join.flow.rows;
  const double rowsPerCall = estimator_.size(input).rowsPer(given);
  const double cost = estimator_.cost(wanted, {}) + calls * rowsPerCall +
                      estimator_.size(wanted).rows *
                          (estimator_.cost(input, given) + kCostOfStoredRow * rowsPerCall);
  if (options_.reduction == Reduce::Auto && cost >= estimator_.access(input, given, calls).cost)
    return input;
  return storeAsRelation(ir::join({wanted, input}), input.schema().names(), given);
}

}  // namespace trivium::plan
