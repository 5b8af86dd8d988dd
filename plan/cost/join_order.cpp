#include "plan/cost/join_order.h"

#include <algorithm>
#include <cmath>

#include "ir/build.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// By input: whether it is among them. Bytes compare faster than bits.
using InputSet = std::vector<uint8_t>;

struct Prefix {
  JoinOrder order;
  InputSet used;
  /// By column: its distinct values so far, or 0 while it is unbound.
  std::vector<double> distinct;
  /// By column: the input that came first among those that have it.
  std::vector<std::optional<size_t>> firstWith;
  double rows = 1;
};

/// A prefix and one more input. Most of these are dropped, so they copy nothing.
struct Extension {
  const Prefix* prefix;
  size_t input;
  double rows, cost;
};

class Orderer {
 public:
  Orderer(const std::vector<Plan>& inputs, const std::vector<Expr>& conditions, double calls,
          CostModel& model)
      : inputs_(inputs),
        calls_(calls),
        model_(model),
        estimator_(model.estimator),
        sampled_(estimator_.deservesSamples(inputs)),
        conditionsOnInput_(inputs.size()) {
    for (const Plan& input : inputs) {
      columnsOfInput_.push_back(numbersOf(input.schema().nameSet()));
      const bool isRow = input.getIf<Read>() && estimator_.reads(input, Role::CurrentRow);
      urgency_.push_back(isRow ? 2 : estimator_.reads(input, Role::Delta) ? 1 : 0);
    }
    for (const Expr& condition : conditions) {
      const std::vector<size_t> columns = numbersOf(columnsOf(condition));
      const auto isRead = [&](size_t column) { return std::ranges::count(columns, column) > 0; };
      for (size_t input = 0; input < inputs.size(); ++input) {
        if (std::ranges::any_of(columnsOfInput_[input], isRead))
          conditionsOnInput_[input].push_back(conditions_.size());
      }
      conditions_.push_back({columns, estimator_.selectivity(condition)});
    }
  }

  JoinOrder best(const VarSet& given, Surroundings surroundings) {
    around_ = std::move(surroundings);
    const std::vector<size_t> bound = numbersOf(given);
    std::vector<Prefix> level = {{.used = InputSet(inputs_.size()),
                                  .distinct = std::vector<double>(names_.size()),
                                  .firstWith = std::vector<std::optional<size_t>>(names_.size())}};
    for (const size_t column : bound) level.front().distinct[column] = 1;
    const Effort& effort = model_.costs.effort;
    const size_t width =
        std::max<size_t>(1, (around_.isHasty ? effort.hastyJoinOrders : effort.joinOrders) /
                                (inputs_.size() * inputs_.size()));
    for (size_t size = 0; size < inputs_.size(); ++size) level = extendAll(level, width);
    return level.front().order;
  }

 private:
  struct Condition {
    std::vector<size_t> columns;
    double selectivity;
  };

  std::vector<size_t> numbersOf(const VarSet& columns) {
    std::vector<size_t> numbers;
    for (const Var& name : columns) {
      const auto [entry, isNew] = numbers_.emplace(name, names_.size());
      if (isNew) names_.push_back(name);
      numbers.push_back(entry->second);
    }
    return numbers;
  }

  std::vector<Prefix> extendAll(const std::vector<Prefix>& level, size_t width) {
    std::map<InputSet, Extension> bySet;
    for (const Prefix& prefix : level) {
      for (const size_t input : candidates(prefix)) {
        const Extension longer = estimate(prefix, input);
        InputSet used = prefix.used;
        used[input] = 1;
        Extension& known = bySet.try_emplace(std::move(used), longer).first->second;
        if (longer.cost < known.cost) known = longer;
      }
    }
    std::vector<Extension> ranked;
    ranked.reserve(bySet.size());
    for (const auto& [set, extension] : bySet) ranked.push_back(extension);
    std::ranges::sort(ranked, {},
                      [&](const Extension& each) { return each.cost + calls_ * each.rows; });
    std::vector<Prefix> next;
    for (size_t at = 0; at < std::min(ranked.size(), width); ++at)
      next.push_back(extended(ranked[at]));
    return next;
  }

  /// The current row and a round's delta come first. Products come last, but for tiny inputs.
  std::vector<size_t> candidates(const Prefix& prefix) {
    if (prefix.order.inputs.size() < around_.first.size())
      return {around_.first[prefix.order.inputs.size()]};
    std::vector<size_t> left, connected;
    for (size_t input = 0; input < inputs_.size(); ++input) {
      if (prefix.used[input] == 0) left.push_back(input);
    }
    const size_t urgent =
        *std::ranges::max_element(left, {}, [&](size_t input) { return urgency_[input]; });
    if (urgency_[urgent] > 0) return {urgent};
    bool anyJoins = false;
    for (const size_t input : left) {
      const bool joins = std::ranges::any_of(
          columnsOfInput_[input], [&](size_t column) { return prefix.distinct[column] > 0; });
      anyJoins |= joins;
      if (joins || estimator_.size(inputs_[input]).rows <= 1) connected.push_back(input);
    }
    return anyJoins ? connected : left;
  }

  double skewAfter(const Prefix& prefix, size_t input, size_t column) {
    const std::optional<size_t> earlier = prefix.firstWith[column];
    if (!sampled_ || !earlier) return 1;
    const auto [entry, isNew] = skews_.try_emplace({*earlier, input, column});
    if (isNew) entry->second = estimator_.skew(inputs_[*earlier], inputs_[input], names_[column]);
    return entry->second;
  }

  Extension estimate(const Prefix& prefix, size_t input) {
    const Plan& plan = inputs_[input];
    const Size& size = estimator_.size(plan);
    double rows = prefix.rows * size.rows;
    VarSet given;
    double mostTerms = 1, combinations = 1;
    for (const size_t column : columnsOfInput_[input]) {
      const double known = prefix.distinct[column];
      if (known == 0) continue;
      given.insert(names_[column]);
      const double terms = std::max(known, size.distinctIn(names_[column]));
      rows *= skewAfter(prefix, input, column) / terms;
      mostTerms = std::max(mostTerms, terms);
      combinations *= terms;
    }
    // The columns by which a wide relation is looked up tend to go together, as a name does with a
    // signature. So each further one tells less.
    double crowding = 1;
    if (plan.getIf<Read>() && !given.empty() && given.size() < plan.schema().size()) {
      crowding = estimator_.crowding(plan, given);
      rows *= crowding * combinations /
              std::min(std::sqrt(combinations * mostTerms), std::max(size.rows, mostTerms));
    }
    const double furtherRows = rows - rows / crowding;
    const bool onlyTests = !around_.duplicatesMatter && given.size() == plan.schema().size();
    if (onlyTests) rows = std::min(rows, prefix.rows);
    const Plan& asked =
        onlyTests ? distinctInputs_.try_emplace(input, distinct(plan)).first->second : plan;
    const auto wasBound = [&](size_t column) { return prefix.distinct[column] > 0; };
    const auto isBound = [&](size_t column) {
      return wasBound(column) || plan.schema().has(names_[column]);
    };
    for (const size_t number : conditionsOnInput_[input]) {
      const Condition& condition = conditions_[number];
      if (!std::ranges::all_of(condition.columns, wasBound) &&
          std::ranges::all_of(condition.columns, isBound))
        rows *= condition.selectivity;
    }
    double cost = prefix.order.cost + model_.evaluation(asked, given, calls_ * prefix.rows).cost +
                  calls_ * furtherRows;
    if (prefix.order.inputs.empty() && !around_.costsIfFirst.empty())
      cost += around_.costsIfFirst[input];
    const Guesses& guesses = model_.costs.guesses;
    return {&prefix, input, std::clamp(rows, guesses.fewestRows, guesses.mostRows), cost};
  }

  Prefix extended(const Extension& extension) {
    const auto& [prefix, input, rows, cost] = extension;
    const Size& size = estimator_.size(inputs_[input]);
    Prefix longer = *prefix;
    for (const size_t column : columnsOfInput_[input]) {
      const double own = size.distinctIn(names_[column]);
      double& distinct = longer.distinct[column];
      distinct = distinct > 0 ? std::min(distinct, own) : own;
      if (!longer.firstWith[column]) longer.firstWith[column] = input;
    }
    longer.rows = rows;
    longer.order.cost = cost;
    longer.order.inputs.push_back(input);
    longer.order.rows.push_back(rows);
    longer.used[input] = 1;
    return longer;
  }

  const std::vector<Plan>& inputs_;
  double calls_;
  CostModel& model_;
  Estimator& estimator_;
  bool sampled_;
  std::map<Var, size_t> numbers_;
  std::vector<Var> names_;
  std::vector<std::vector<size_t>> columnsOfInput_;
  std::vector<int> urgency_;
  Surroundings around_;
  /// By input, once it has been asked for.
  std::map<size_t, Plan> distinctInputs_;
  std::vector<Condition> conditions_;
  /// By input: the positions of the conditions that read one of its columns.
  std::vector<std::vector<size_t>> conditionsOnInput_;
  std::map<std::array<size_t, 3>, double> skews_;
};

}  // namespace

JoinOrder orderJoin(const std::vector<Plan>& inputs, const std::vector<Expr>& conditions,
                    const VarSet& given, double calls, CostModel& model,
                    Surroundings surroundings) {
  return Orderer(inputs, conditions, calls, model).best(given, std::move(surroundings));
}

}  // namespace trivium::plan
