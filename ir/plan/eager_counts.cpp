#include "ir/plan/eager_counts.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/plan/join_order.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

constexpr double kGroupingCost = 2;
constexpr double kSmallestGroup = 3;
constexpr double kSmallestRange = 1.2;
/// Below this, the further pipelines would take longer to compile than they save.
constexpr double kLeastWork = 3e6;
/// Arrays count in 64 bits, and groups without a limit. This leaves room for a poor estimate.
constexpr double kMostRowsForWords = 1e11;
/// Bounds the time spent on planning a long cycle.
constexpr size_t kMostPivotsTried = 6;

/// Some of a join's inputs, with conditions on their columns.
struct Part {
  std::vector<Plan> inputs;
  std::vector<Expr> conditions;

  Plan plan() const { return filter(join(inputs), allOf(conditions)); }
};

class Counter {
 public:
  Counter(Part whole, VarSet needed, Estimator& estimator, bool forced)
      : rest_(std::move(whole)),
        needed_(std::move(needed)),
        estimator_(&estimator),
        forced_(forced),
        fitsWords_(estimator.size(rest_.plan()).rows < kMostRowsForWords) {}

  /// Returns whether it counted anything.
  bool countAll() {
    for (Plan& input : rest_.inputs) {
      const auto* scan = input.getIf<Scan>();
      if (scan && input.schema().size() == 1 &&
          std::ranges::count(operandsOf(*scan), Operand(Ignored{})) > 0) {
        input = counted(input, input.schema().names());
      }
    }
    while (eliminateCheapestColumn()) {
    }
    if (const std::optional<Counter> pivoted = bestPivoted()) *this = *pivoted;
    return !weights_.empty();
  }

  WeightedAggregate result() const { return {{rest().plan()}, pivots_, stages_}; }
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
  struct Elimination {
    Part inside, outside;
    std::vector<Var> keys;
  };

  Part rest() const {
    Part part = rest_;
    if (pivot_ && !join(part.inputs).schema().has(*pivot_)) part.inputs.push_back(*pivots_);
    return part;
  }

  double costOfGrouping(const Part& part) const {
    const Plan plan = part.plan();
    if (!pivot_) return estimator_->cost(plan, {}) + kGroupingCost * estimator_->size(plan).rows;
    const double calls = estimator_->size(*pivots_).rows;
    const JoinOrder order = orderJoin(part.inputs, part.conditions, {*pivot_}, calls, *estimator_);
    return order.cost + kGroupingCost * calls * order.rows.back();
  }

  /// The best of going on with one column fixed, if that is better than stopping here.
  std::optional<Counter> bestPivoted() const {
    VarSet candidates = columnsOnCycles(rest_.inputs, {});
    if (candidates.empty() && needed_.size() == 2) candidates = needed_;
    while (candidates.size() > kMostPivotsTried) candidates.erase(candidates.begin());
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

  std::optional<Elimination> eliminationOf(const Var& name) const {
    VarSet near;
    for (const Plan& input : rest_.inputs) {
      if (input.schema().has(name)) near.merge(input.schema().nameSet());
    }
    // An input that closes a triangle must stay with it, or its paths would be counted in vain.
    const auto belongs = [&](const Plan& input) {
      return input.schema().has(name) ||
             (pivot_ && std::ranges::includes(near, input.schema().nameSet()));
    };
    Elimination split;
    for (const Plan& input : rest_.inputs)
      (belongs(input) ? split.inside : split.outside).inputs.push_back(input);
    if (split.outside.inputs.empty()) return std::nullopt;
    const Schema schema = join(split.inside.inputs).schema();
    for (const Expr& condition : rest_.conditions) {
      const bool fits = std::ranges::all_of(columnsOf(condition),
                                            [&](const Var& each) { return schema.has(each); });
      if (!fits && columnsOf(condition).contains(name)) return std::nullopt;
      (fits ? split.inside : split.outside).conditions.push_back(condition);
    }
    for (const Column& each : schema) {
      if (each.name != name && each.name != pivot_ && !weights_.contains(each.name))
        split.keys.push_back(each.name);
    }
    if (split.keys.size() != 1) return std::nullopt;
    // The counts of a stage have room for the terms of the data only.
    const auto scansKey = [&](const Plan& input) {
      return input.getIf<Scan>() && input.schema().has(split.keys.front());
    };
    if (pivot_ && std::ranges::none_of(split.inside.inputs, scansKey)) return std::nullopt;
    return split;
  }

  bool eliminateCheapestColumn() {
    std::optional<Elimination> best;
    double least = 0;
    for (const Var& name : join(rest_.inputs).schema().names()) {
      const bool stays = needed_.contains(name) || weights_.contains(name) || name == pivot_;
      auto split = stays ? std::nullopt : eliminationOf(name);
      const double cost = split ? costOfGrouping(split->inside) : 0;
      if (!split || (best && least <= cost)) continue;
      best = std::move(split);
      least = cost;
    }
    if (!best) return false;
    rest_ = best->outside;
    const Plan rows = best->inside.plan();
    rest_.inputs.push_back(pivot_ ? staged(rows, best->keys.front()) : counted(rows, best->keys));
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
    estimator_->define(relation.name, size, columns, Role::Stored);
    return read(relation, columns);
  }

  /// Rows that grouping would hardly shrink flow on as they are.
  Plan counted(const Plan& rows, const std::vector<Var>& keys) {
    const Size& size = estimator_->size(rows);
    const bool isRange = rows.getIf<Scan>() != nullptr;
    if (!forced_ &&
        size.rows < (isRange ? kSmallestRange : kSmallestGroup) * size.distinctIn(keys.front())) {
      std::vector<Var> columns = rows.schema().names();
      std::erase_if(columns, [&](const Var& name) {
        return name != keys.front() && !weights_.contains(name);
      });
      return project(rows, columns);
    }
    if (!isRange) cost_ += costOfGrouping({{rows}});
    if (!isRange && fitsWords_ && estimator_->fitsArray(rows, keys.front()))
      return staged(rows, keys.front());
    const std::optional<Expr> weight = weightIn(rows);
    const Var count = *weights_.insert(freshName("count")).first;
    if (!weight) return Plan(Aggregate{rows, keys, {{count, Reducer::Count}}});
    const Var each = freshName("weight");
    return Plan(Aggregate{extend(rows, each, *weight), keys, {{count, Reducer::Sum, each}}});
  }

  Part rest_;
  VarSet needed_;
  Estimator* estimator_;
  bool forced_;
  bool fitsWords_;
  VarSet weights_;
  double cost_ = 0;
  std::optional<Var> pivot_;
  std::optional<Plan> pivots_;
  std::vector<WeightedAggregate::Stage> stages_;
};

/// The join under a projection and a filter, if its columns are all bound terms.
std::optional<Part> plainJoinIn(Plan plan) {
  Part part;
  if (const auto* projected = plan.getIf<Project>()) plan = Plan(projected->input);
  if (const auto* filtered = plan.getIf<Filter>()) {
    part.conditions = conjunctsOf(filtered->condition);
    plan = Plan(filtered->input);
  }
  if (!plan.getIf<Join>()) return std::nullopt;
  part.inputs = plan.getIf<Join>()->inputs;
  const auto isPlain = [](const Plan& input) {
    return std::ranges::all_of(input.schema(),
                               [](const Column& each) { return each.cell == CellType{}; });
  };
  return std::ranges::all_of(part.inputs, isPlain) ? std::optional(part) : std::nullopt;
}

}  // namespace

std::optional<WeightedAggregate> withEagerCounts(const Aggregate& aggregate, Estimator& estimator,
                                                 bool forced) {
  const std::optional<Part> whole = plainJoinIn(aggregate.input);
  if (!whole || aggregate.input.isVolatile()) return std::nullopt;
  const double listing = estimator.cost(aggregate.input, {});
  if (!forced && listing < kLeastWork) return std::nullopt;

  VarSet needed(aggregate.keys.begin(), aggregate.keys.end());
  for (const Reduction& each : aggregate.reductions) {
    if (each.reducer == Reducer::Concat) return std::nullopt;
    if (each.input) needed.insert(*each.input);
    needed.insert(each.distinctOn.begin(), each.distinctOn.end());
  }
  if (!std::ranges::includes(aggregate.input.schema().nameSet(), needed)) return std::nullopt;
  Counter counter(*whole, needed, estimator, forced);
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
