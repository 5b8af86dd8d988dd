#include "ir/plan/join_order.h"

#include <algorithm>
#include <utility>

namespace trivium::plan {

using namespace ir;

namespace {

/// Bounds the sets kept of each size, times the square of the number of inputs.
constexpr size_t kEffort = 2000;

struct Prefix {
  JoinOrder order;
  std::vector<bool> used;
  /// By column: its distinct values so far, or 0 while it is unbound.
  std::vector<double> distinct;
  double rows = 1;
};

class Orderer {
 public:
  Orderer(const std::vector<Plan>& inputs, const std::vector<Expr>& conditions, double calls,
          Estimator& estimator)
      : inputs_(inputs),
        calls_(calls),
        estimator_(estimator),
        sampled_(estimator.deservesSamples(inputs)) {
    for (const Plan& input : inputs) {
      columnsOfInput_.push_back(numbersOf(input.schema().nameSet()));
      const bool isRow = input.getIf<Read>() && estimator.reads(input, Role::CurrentRow);
      urgency_.push_back(isRow ? 2 : estimator.reads(input, Role::Delta) ? 1 : 0);
    }
    for (const Expr& condition : conditions) {
      conditions_.emplace_back(numbersOf(columnsOf(condition)), Estimator::selectivity(condition));
    }
  }

  JoinOrder best(const VarSet& given, const std::vector<double>& costsIfFirst) {
    costsIfFirst_ = costsIfFirst;
    const std::vector<size_t> bound = numbersOf(given);
    std::vector<Prefix> level = {{.used = std::vector<bool>(inputs_.size()),
                                  .distinct = std::vector<double>(names_.size())}};
    for (const size_t column : bound) level.front().distinct[column] = 1;
    const size_t width = std::max<size_t>(1, kEffort / (inputs_.size() * inputs_.size()));
    for (size_t size = 0; size < inputs_.size(); ++size) level = extendAll(level, width);
    return level.front().order;
  }

 private:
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
    std::map<std::vector<bool>, Prefix> bySet;
    for (const Prefix& prefix : level) {
      for (const size_t input : candidates(prefix)) {
        Prefix longer = extend(prefix, input);
        const auto [entry, isNew] = bySet.try_emplace(longer.used, longer);
        if (!isNew && longer.order.cost < entry->second.order.cost)
          entry->second = std::move(longer);
      }
    }
    std::vector<Prefix> next;
    next.reserve(bySet.size());
    for (auto& [set, prefix] : bySet) next.push_back(std::move(prefix));
    std::ranges::sort(
        next, {}, [&](const Prefix& prefix) { return prefix.order.cost + calls_ * prefix.rows; });
    next.resize(std::min(next.size(), width));
    return next;
  }

  /// The current row and a round's delta come first. Products come last, but for tiny inputs.
  std::vector<size_t> candidates(const Prefix& prefix) {
    std::vector<size_t> left, connected;
    for (size_t input = 0; input < inputs_.size(); ++input) {
      if (!prefix.used[input]) left.push_back(input);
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
    if (!sampled_) return 1;
    for (const size_t earlier : prefix.order.inputs) {
      if (std::ranges::count(columnsOfInput_[earlier], column) == 0) continue;
      const auto [entry, isNew] = skews_.try_emplace({earlier, input, column});
      if (isNew) entry->second = estimator_.skew(inputs_[earlier], inputs_[input], names_[column]);
      return entry->second;
    }
    return 1;
  }

  Prefix extend(const Prefix& prefix, size_t input) {
    const Plan& plan = inputs_[input];
    const Size& size = estimator_.size(plan);
    Prefix longer = prefix;
    longer.rows *= size.rows;
    VarSet given;
    for (const size_t column : columnsOfInput_[input]) {
      const double own = size.distinctIn(names_[column]);
      const double known = prefix.distinct[column];
      if (known > 0) {
        if (plan.schema().binds(names_[column])) given.insert(names_[column]);
        longer.rows *= skewAfter(prefix, input, column) / std::max(known, own);
      }
      longer.distinct[column] = known > 0 ? std::min(known, own) : own;
    }
    for (const auto& [columns, selectivity] : conditions_) {
      const auto covers = [&, &needed = columns](const Prefix& candidate) {
        return std::ranges::all_of(needed,
                                   [&](size_t column) { return candidate.distinct[column] > 0; });
      };
      if (covers(longer) && !covers(prefix)) longer.rows *= selectivity;
    }
    // An estimate far below one row is a guess that must not make later loops look free.
    longer.rows = std::clamp(longer.rows, 0.01, 1e30);
    longer.order.cost += estimator_.access(plan, given, calls_ * prefix.rows).cost;
    if (prefix.order.inputs.empty() && !costsIfFirst_.empty())
      longer.order.cost += costsIfFirst_[input];
    longer.order.inputs.push_back(input);
    longer.order.rows.push_back(longer.rows);
    longer.used[input] = true;
    return longer;
  }

  const std::vector<Plan>& inputs_;
  double calls_;
  Estimator& estimator_;
  bool sampled_;
  std::map<Var, size_t> numbers_;
  std::vector<Var> names_;
  std::vector<std::vector<size_t>> columnsOfInput_;
  std::vector<int> urgency_;
  std::vector<double> costsIfFirst_;
  std::vector<std::pair<std::vector<size_t>, double>> conditions_;
  std::map<std::array<size_t, 3>, double> skews_;
};

}  // namespace

JoinOrder orderJoin(const std::vector<Plan>& inputs, const std::vector<Expr>& conditions,
                    const VarSet& given, double calls, Estimator& estimator,
                    const std::vector<double>& costsIfFirst) {
  return Orderer(inputs, conditions, calls, estimator).best(given, costsIfFirst);
}

VarSet columnsOnCycles(const std::vector<Plan>& inputs, const VarSet& given) {
  std::vector<VarSet> left = {given};
  for (const Plan& input : inputs) left.push_back(input.schema().nameSet());
  for (size_t at = 0; at < left.size();) {
    const VarSet own = std::exchange(left[at], {});
    VarSet shared;
    for (const Var& name : own) {
      if (std::ranges::any_of(left, [&](const VarSet& other) { return other.contains(name); }))
        shared.insert(name);
    }
    if (std::ranges::none_of(
            left, [&](const VarSet& other) { return std::ranges::includes(other, shared); }))
      left[at] = shared;
    at = left[at] == own ? at + 1 : 0;
  }
  VarSet columns;
  for (VarSet& each : left) columns.merge(each);
  return columns;
}

}  // namespace trivium::plan
