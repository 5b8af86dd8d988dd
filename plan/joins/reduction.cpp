// Semi-join reduction. Nested loops waste their time on rows that a later input has no match for.
// A sweep from the last input to the first leaves, for each shared column, a bit vector of the
// terms with which the rest of the join goes on. The loops skip all others as soon as they see
// them.

#include <algorithm>
#include <cmath>

#include "ir/build.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

size_t firstTurnWith(const Joining& join, const Var& name) {
  size_t turn = 0;
  while (!join.inputs[turn].schema().has(name)) ++turn;
  return turn;
}

/// The columns that the scan at `turn` shares with the inputs before `last`.
VarSet sharedColumns(const Joining& join, size_t turn, size_t last) {
  VarSet columns;
  for (size_t other = 0; other < last && join.inputs[turn].getIf<Scan>(); ++other) {
    for (const Column& each : join.inputs[turn].schema()) {
      if (other != turn && join.inputs[other].schema().has(each.name)) columns.insert(each.name);
    }
  }
  return columns;
}

/// For each turn, the columns whose terms it should sift. None at all unless that pays.
std::vector<VarSet> selectiveColumns(const Joining& join) {
  Estimator& estimator = join.chooser.estimator;
  const Costs& costs = join.chooser.costs;
  const size_t count = join.inputs.size();
  std::vector<VarSet> sifted(count);
  // By column: the share of its terms with which the turns after the current one go on.
  std::map<Var, double> survivors;
  double saving = 0;
  double sweep = 0;
  for (size_t turn = count; turn-- > 1;) {
    const Plan& input = join.inputs[turn];
    const Size& size = estimator.size(input);
    double alive = 1;
    double passing = estimator.selectivity(allOf(conditionsOn(input, join.conditions)));
    for (const auto& [name, share] : survivors) {
      if (firstTurnWith(join, name) < turn) {
        alive *= share;
      } else if (input.schema().has(name)) {
        passing *= share;
      }
    }
    saving += costs.perRow.dangling() * join.rows[turn] * (1 - alive);

    for (const Var& name : sharedColumns(join, turn, turn)) {
      const double passes = 1 - std::pow(1 - passing, std::max(1.0, size.rowsPer({name})));
      const Plan& first = join.inputs[firstTurnWith(join, name)];
      const double share = passes * estimator.matchedShare(first, input, name);
      if (share > costs.ratios.sweepSurvivors) continue;
      saving += join.rows[turn] * (1 - passes);
      survivors.try_emplace(name, 1).first->second *= share;
      sifted[turn].insert(name);
    }
    if (!sifted[turn].empty()) sweep += size.rows;
  }
  const bool pays = saving > costs.thresholds.morePipelines + costs.ratios.sweepAdvantage * sweep;
  return pays ? sifted : std::vector<VarSet>(count);
}

/// Narrows the sieves of `columns` to the terms that the scan at `turn` has in surviving rows.
void sift(Joining& join, size_t turn, const VarSet& columns) {
  if (columns.empty()) return;
  Chooser& chooser = join.chooser;
  const Plan& scan = join.inputs[turn];
  JoinSteps sweep(chooser, choice::Join::Method::Pairwise, {}, {});
  sweep.loopOver(chooser.choose(scan, {}));
  for (const auto& [name, sieve] : join.sieves) {
    if (scan.schema().has(name)) sweep.add({choice::Sift{name, sieve}});
  }
  for (const Expr& condition : conditionsOn(scan, join.conditions))
    sweep.add({choice::Keep{condition}});
  choice::Fill fill{std::move(sweep).finish({})};
  for (const Var& name : columns) {
    const double terms = chooser.size(scan).distinctIn(name);
    join.sieves[name] = chooser.catalog.declare(resource::Sieve{}, {{}}, 0, terms).id;
    fill.sinks.push_back({join.sieves[name], {column(name)}});
  }
  chooser.catalog.add(0, std::move(fill));
}

}  // namespace

void reduce(Joining& join) {
  const Reduce wanted = join.chooser.options.reduction;
  const Costs& costs = join.chooser.costs;
  const size_t count = join.inputs.size();
  if (wanted == Reduce::On) {
    // The sweep down changes nothing for the loops, but shows what is left of each pattern.
    for (size_t turn = count; turn-- > 1;) sift(join, turn, sharedColumns(join, turn, turn));
    for (size_t turn = 0; turn < count; ++turn) sift(join, turn, sharedColumns(join, turn, count));
  } else if (wanted == Reduce::Auto && !join.request.stopsEarly &&
             costs.perRow.dangling() * std::ranges::max(join.rows) >
                 costs.thresholds.morePipelines) {
    const std::vector<VarSet> columns = selectiveColumns(join);
    for (size_t turn = count; turn-- > 1;) sift(join, turn, columns[turn]);
  }
}

}  // namespace trivium::plan
