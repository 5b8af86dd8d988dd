#include "ir/plan/eager_counts.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

constexpr double kGroupingCost = 2;
constexpr double kSmallestGroup = 3;
/// Below this, the further pipelines would take longer to compile than they save.
constexpr double kLeastWork = 3e6;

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
        estimator_(estimator),
        forced_(forced) {}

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
    return !weights_.empty();
  }

  Plan rest() const { return rest_.plan(); }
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

  double costOfGrouping(const Plan& plan) const {
    return estimator_.cost(plan, {}) + kGroupingCost * estimator_.size(plan).rows;
  }

  std::optional<Elimination> eliminationOf(const Var& name) const {
    Elimination split;
    for (const Plan& input : rest_.inputs)
      (input.schema().has(name) ? split.inside : split.outside).inputs.push_back(input);
    if (split.outside.inputs.empty()) return std::nullopt;
    const Schema schema = join(split.inside.inputs).schema();
    for (const Expr& condition : rest_.conditions) {
      const bool fits = std::ranges::all_of(columnsOf(condition),
                                            [&](const Var& each) { return schema.has(each); });
      if (!fits && columnsOf(condition).contains(name)) return std::nullopt;
      (fits ? split.inside : split.outside).conditions.push_back(condition);
    }
    for (const Column& each : schema) {
      if (each.name != name && !weights_.contains(each.name)) split.keys.push_back(each.name);
    }
    return split.keys.size() == 1 ? std::optional(split) : std::nullopt;
  }

  bool eliminateCheapestColumn() {
    std::optional<Elimination> best;
    double least = 0;
    for (const Var& name : join(rest_.inputs).schema().names()) {
      auto split =
          needed_.contains(name) || weights_.contains(name) ? std::nullopt : eliminationOf(name);
      const double cost = split ? costOfGrouping(split->inside.plan()) : 0;
      if (!split || (best && least <= cost)) continue;
      best = std::move(split);
      least = cost;
    }
    if (!best) return false;
    rest_ = best->outside;
    rest_.inputs.push_back(counted(best->inside.plan(), best->keys));
    return true;
  }

  /// Rows that grouping would hardly shrink flow on as they are.
  Plan counted(const Plan& rows, const std::vector<Var>& keys) {
    const Size& size = estimator_.size(rows);
    if (!forced_ && size.rows < kSmallestGroup * size.distinctIn(keys.front())) {
      std::vector<Var> columns = rows.schema().names();
      std::erase_if(columns, [&](const Var& name) {
        return name != keys.front() && !weights_.contains(name);
      });
      return project(rows, columns);
    }
    cost_ += costOfGrouping(rows);
    const std::optional<Expr> weight = weightIn(rows);
    const Var count = *weights_.insert(freshName("count")).first;
    if (!weight) return Plan(Aggregate{rows, keys, {{count, Reducer::Count}}});
    const Var each = freshName("weight");
    return Plan(Aggregate{extend(rows, each, *weight), keys, {{count, Reducer::Sum, each}}});
  }

  Part rest_;
  VarSet needed_;
  Estimator& estimator_;
  bool forced_;
  VarSet weights_;
  double cost_ = 0;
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

std::optional<Plan> withEagerCounts(const Aggregate& aggregate, Estimator& estimator, bool forced) {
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

  Aggregate weighted{counter.rest(), aggregate.keys, aggregate.reductions};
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
  return Plan(std::move(weighted));
}

}  // namespace trivium::plan
