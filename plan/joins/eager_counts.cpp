#include "plan/joins/eager_counts.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "ir/analysis/conjunction.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/cost/join_order.h"

namespace trivium::plan {

using namespace ir;

namespace {

template <class T>
void eraseAt(std::vector<T>& items, const std::set<size_t>& positions) {
  for (const size_t at : std::views::reverse(positions))
    items.erase(items.begin() + static_cast<ptrdiff_t>(at));
}

class Counter {
 public:
  Counter(Conjunction whole, VarSet needed, CostModel& model, bool forced)
      : rest_(std::move(whole)),
        needed_(std::move(needed)),
        model_(&model),
        estimator_(&model.estimator),
        forced_(forced),
        fitsWords_(estimator_->size(rest_.plan()).rows < model.costs.guesses.mostRowsForWords) {}

  /// Returns whether it counted anything.
  bool countAll() {
    for (Plan& input : rest_.inputs) {
      const auto* scan = input.getIf<Scan>();
      if (scan && input.schema().size() == 1 &&
          std::ranges::count(operandsOf(*scan), Operand(Ignored{})) > 0) {
        input = counted(input, input.schema().names().front());
      }
    }
    while (eliminateCheapestColumn()) {
    }
    if (const std::optional<Counter> pivoted = bestPivoted()) *this = *pivoted;
    return !weights_.empty();
  }

  WeightedAggregate result() const { return {{rest().plan()}, pivots_, stages_, weights_, cost()}; }
  double cost() const { return cost_ + costOfGrouping(rest()); }

  /// How many of the join's rows a row of `plan` stands for.
  std::optional<Expr> weightIn(const Plan& plan) const {
    std::optional<Expr> product;
    for (const Column& each : plan.schema()) {
      if (weights_.contains(each.name))
        product =
            product ? call(Function::Multiply, {*product, column(each.name)}) : column(each.name);
    }
    return product;
  }

 private:
  /// What is counted for each term of `key`.
  struct Elimination {
    Conjunction inside;
    Var key;
    /// Positions in `rest_`.
    std::set<size_t> inputs, conditions;
  };
  /// By column: the positions of the inputs that have it.
  using Holders = std::map<Var, std::set<size_t>>;

  Conjunction rest() const {
    Conjunction part = rest_;
    if (pivot_ && !join(part.inputs).schema().has(*pivot_)) part.inputs.push_back(*pivots_);
    return part;
  }

  double costOfGrouping(const Conjunction& part) const {
    const Plan plan = part.plan();
    const double grouping = model_->costs.perRow.group;
    if (!pivot_) return model_->cost(plan, {}) + grouping * estimator_->size(plan).rows;
    const double calls = estimator_->size(*pivots_).rows;
    const JoinOrder order = orderJoin(part.inputs, part.conditions, {*pivot_}, calls, *model_);
    return order.cost + grouping * calls * order.rows.back();
  }

  /// The best of going on with one column fixed, if that is better than stopping here.
  std::optional<Counter> bestPivoted() const {
    if (rest_.inputs.size() > model_->costs.effort.inputsAroundPivot) return std::nullopt;
    VarSet candidates = columnsOnCycles(rest_.inputs, {});
    if (candidates.empty() && needed_.size() == 2) candidates = needed_;
    while (candidates.size() > model_->costs.effort.pivots) candidates.erase(candidates.begin());
    std::optional<Counter> best;
    std::optional<double> least;
    for (const Var& name : candidates) {
      for (Counter trial = *this; trial.fix(name) && trial.eliminateCheapestColumn();) {
        if (!least && !forced_) least = cost();
        const double work = trial.cost();
        if (least && *least <= work) continue;
        best = trial;
        least = work;
      }
    }
    return best;
  }

  /// Returns whether a scan can supply the column's terms.
  bool fix(const Var& name) {
    pivot_ = name;
    for (const Plan& input : rest_.inputs) {
      if (!input.getIf<Scan>() || !input.schema().has(name)) continue;
      const Plan terms = distinct(ignoringAllBut(input, {name}));
      if (terms.schema().size() == 1 &&
          (!pivots_ || estimator_->size(terms).rows < estimator_->size(*pivots_).rows))
        pivots_ = terms;
    }
    return pivots_.has_value();
  }

  std::optional<Elimination> eliminationOf(const Var& name, const Holders& holders) const {
    std::set<size_t> inputs = holders.at(name);
    VarSet near;
    std::optional<Var> key;
    for (const size_t input : inputs) {
      for (const Column& each : rest_.inputs[input].schema()) {
        const bool isKey =
            each.name != name && each.name != pivot_ && !weights_.contains(each.name);
        if (!near.insert(each.name).second || !isKey) continue;
        if (std::exchange(key, each.name)) return std::nullopt;
      }
    }
    if (!key) return std::nullopt;
    // An input that closes a triangle must stay with it, or its paths would be counted in vain.
    for (size_t input = 0; pivot_ && input < rest_.inputs.size(); ++input) {
      if (std::ranges::includes(near, rest_.inputs[input].schema().nameSet())) inputs.insert(input);
    }
    if (inputs.size() == rest_.inputs.size()) return std::nullopt;

    Elimination split{.key = *key, .inputs = std::move(inputs)};
    for (const size_t input : split.inputs) split.inside.inputs.push_back(rest_.inputs[input]);
    for (size_t at = 0; at < rest_.conditions.size(); ++at) {
      const VarSet columns = columnsOf(rest_.conditions[at]);
      if (std::ranges::includes(near, columns)) {
        split.conditions.insert(at);
        split.inside.conditions.push_back(rest_.conditions[at]);
      } else if (columns.contains(name)) {
        return std::nullopt;
      }
    }
    // The counts of a stage have room for the terms of the data only.
    const auto scansKey = [&](const Plan& input) {
      return input.getIf<Scan>() && input.schema().has(*key);
    };
    if (pivot_ && std::ranges::none_of(split.inside.inputs, scansKey)) return std::nullopt;
    return split;
  }

  bool eliminateCheapestColumn() {
    Holders holders;
    std::vector<Var> names;
    for (size_t input = 0; input < rest_.inputs.size(); ++input) {
      for (const Column& each : rest_.inputs[input].schema()) {
        std::set<size_t>& own = holders[each.name];
        if (own.empty()) names.push_back(each.name);
        own.insert(input);
      }
    }
    std::optional<Elimination> best;
    double least = 0;
    for (const Var& name : names) {
      const bool stays = needed_.contains(name) || weights_.contains(name) || name == pivot_;
      auto split = stays ? std::nullopt : eliminationOf(name, holders);
      const double cost = split ? costOfGrouping(split->inside) : 0;
      if (!split || (best && least <= cost)) continue;
      best = std::move(split);
      least = cost;
    }
    if (!best) return false;
    eraseAt(rest_.inputs, best->inputs);
    eraseAt(rest_.conditions, best->conditions);
    const Plan rows = best->inside.plan();
    rest_.inputs.push_back(pivot_ ? staged(rows, best->key) : counted(rows, best->key));
    if (pivot_) cost_ += least;
    return true;
  }

  Plan staged(const Plan& rows, const Var& key) {
    const Relation relation{freshName("counts"), {{}, {Type::Integer}}};
    stages_.push_back(
        {relation, rows, key, weightIn(rows).value_or(integer(1)), pivot_.has_value()});
    Size size = estimator_->size(rows);
    if (pivot_ && rows.schema().has(*pivot_)) size.rows = size.rowsPer({*pivot_});
    size.rows = std::min(size.rows, size.distinctIn(key));
    const std::vector<Var> columns = {key, *weights_.insert(freshName("count")).first};
    estimator_->define(relation.name, size, columns);
    return read(relation, columns);
  }

  /// Rows that grouping would hardly shrink flow on as they are.
  Plan counted(const Plan& rows, const Var& key) {
    const Size& size = estimator_->size(rows);
    const bool isRange = rows.getIf<Scan>() != nullptr;
    const Ratios& ratios = model_->costs.ratios;
    if (!forced_ &&
        size.rows < (isRange ? ratios.rowsPerRange : ratios.rowsPerKey) * size.distinctIn(key)) {
      std::vector<Var> columns = rows.schema().names();
      std::erase_if(columns,
                    [&](const Var& name) { return name != key && !weights_.contains(name); });
      return project(rows, columns);
    }
    if (!isRange) cost_ += costOfGrouping({{rows}});
    if (!isRange && fitsWords_ && estimator_->fitsArray(rows, key)) return staged(rows, key);
    const std::optional<Expr> weight = weightIn(rows);
    const Var count = *weights_.insert(freshName("count")).first;
    if (!weight) return Plan(Aggregate{rows, {key}, {{count, Reducer::Count}}});
    const Var each = freshName("weight");
    return Plan(Aggregate{extend(rows, each, *weight), {key}, {{count, Reducer::Sum, each}}});
  }

  Conjunction rest_;
  VarSet needed_;
  CostModel* model_;
  Estimator* estimator_;
  bool forced_;
  bool fitsWords_;
  VarSet weights_;
  double cost_ = 0;
  std::optional<Var> pivot_;
  std::optional<Plan> pivots_;
  std::vector<WeightedAggregate::Stage> stages_;
};

}  // namespace

std::optional<WeightedAggregate> withEagerCounts(const Aggregate& aggregate, CostModel& model,
                                                 bool forced) {
  const Conjunction whole = conjunctionIn(aggregate.input);
  if (whole.inputs.size() < 2 || aggregate.input.isVolatile() ||
      !std::ranges::all_of(whole.inputs, &Schema::hasOnlyBoundTerms, &Plan::schema))
    return std::nullopt;
  const double listing = model.cost(aggregate.input, {});
  if (!forced && listing < model.costs.thresholds.morePipelines) return std::nullopt;

  VarSet needed(aggregate.keys.begin(), aggregate.keys.end());
  for (const Reduction& each : aggregate.reductions) {
    if (keepsInputs(each.reducer)) return std::nullopt;
    if (each.input && (each.reducer != Reducer::Count || !each.distinctOn.empty() ||
                       !aggregate.input.schema().has(*each.input)))
      needed.insert(*each.input);
    needed.insert(each.distinctOn.begin(), each.distinctOn.end());
  }
  if (!std::ranges::includes(aggregate.input.schema().nameSet(), needed)) return std::nullopt;
  Counter counter(whole, needed, model, forced);
  if (!counter.countAll() || (!forced && counter.cost() > listing)) return std::nullopt;

  WeightedAggregate result = counter.result();
  Aggregate& weighted = result.aggregate;
  weighted.keys = aggregate.keys;
  weighted.reductions = aggregate.reductions;
  const Expr weight = *counter.weightIn(weighted.input);
  for (Reduction& each : weighted.reductions) {
    if (!each.distinctOn.empty() ||
        (each.reducer != Reducer::Count && each.reducer != Reducer::Sum))
      continue;
    const Expr share = each.reducer == Reducer::Count
                           ? weight
                           : call(Function::Multiply, {column(*each.input), weight});
    each = {each.output, Reducer::Sum, freshName("share")};
    weighted.input = extend(weighted.input, *each.input, share);
  }
  return result;
}

bool measuresRanges(const Aggregate& aggregate) {
  const auto* scan = aggregate.input.getIf<Scan>();
  if (!scan || aggregate.keys.empty() || aggregate.reductions.empty()) return false;
  const Schema& schema = aggregate.input.schema();
  const auto columns = std::ranges::count_if(
      operandsOf(*scan), [](const Operand& each) { return std::holds_alternative<Var>(each); });
  const auto countsRows = [&](const Reduction& each) {
    return each.reducer == Reducer::Count && each.distinctOn.empty() &&
           (!each.input || schema.has(*each.input));
  };
  return columns == std::ssize(schema) && std::ranges::all_of(aggregate.reductions, countsRows) &&
         std::ranges::all_of(aggregate.keys, [&](const Var& key) { return schema.has(key); });
}

}  // namespace trivium::plan
