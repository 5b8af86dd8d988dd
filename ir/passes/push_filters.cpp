// Moves each condition down to where its columns are final. An equality that reaches a scan or a
// join turns into a constant operand or a shared column.

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"
#include "support/parameter.h"

namespace trivium::ir {
namespace {

using Conditions = std::vector<Expr>;

Plan push(const Plan& plan, Conditions conditions);

/// `name` is the same term as `other`, which is a constant or another column.
struct Equality {
  Var name;
  Expr other;
};

std::optional<Equality> equalityIn(const Expr& condition, const Schema& schema) {
  const auto* sides = condition.argumentsOf(Function::SameTerm);
  const auto isPlain = [&](const Expr& side) {
    return !side.getIf<Call>() && typeOf(side, schema) == CellType{};
  };
  if (!sides || !std::ranges::all_of(*sides, isPlain) || sides->front() == sides->back())
    return std::nullopt;
  const size_t replaced = sides->back().getIf<Var>() ? 1 : 0;
  const Var* name = (*sides)[replaced].getIf<Var>();
  return name ? std::optional(Equality{*name, (*sides)[1 - replaced]}) : std::nullopt;
}

Conditions substituted(Conditions conditions, const Var& name, const Expr& value) {
  for (Expr& condition : conditions) {
    condition = replaceColumns(
        condition, [&](const Var& each) { return each == name ? value : column(each); });
  }
  return conditions;
}

/// Takes out the conditions whose columns all pass `test`.
Conditions take(Conditions& conditions, const std::function<bool(const Var&)>& test) {
  Conditions taken;
  std::erase_if(conditions, [&](const Expr& condition) {
    if (!std::ranges::all_of(columnsOf(condition), test)) return false;
    taken.push_back(condition);
    return true;
  });
  return taken;
}

std::optional<Plan> rowsHolding(const Values& op, const Var& name, const Term& term) {
  const size_t position = std::ranges::find(op.columns, name) - op.columns.begin();
  Values kept{without(op.columns, position)};
  for (const auto& row : op.rows) {
    if (row[position] == term) {
      kept.rows.push_back(without(row, position));
    } else if (row[position] && mayBeSame(*row[position], term)) {
      return std::nullopt;
    }
  }
  return Plan(std::move(kept));
}

/// Those of the plan's rows in which `equality` holds, without its column. The plan binds it.
std::optional<Plan> solved(const Plan& plan, const Equality& equality) {
  const Var* other = equality.other.getIf<Var>();
  const auto replace = [&](const Operand& operand) {
    if (operand != Operand(equality.name)) return operand;
    return other ? Operand(*other) : *equality.other.getIf<Term>();
  };
  if (auto narrow = mapOperands(plan, replace)) return narrow;
  if (const auto* values = plan.getIf<Values>(); values && !other)
    return rowsHolding(*values, equality.name, *equality.other.getIf<Term>());
  const auto* joined = plan.getIf<Join>();
  if (!joined) return std::nullopt;
  std::vector<Plan> inputs = joined->inputs;
  for (Plan& input : inputs) {
    const Schema& schema = input.schema();
    if (!schema.has(equality.name)) continue;
    if (!schema.binds(equality.name) || (other && schema.has(*other) && !schema.binds(*other)))
      return std::nullopt;
    if (const auto narrow = isLeaf(input) ? solved(input, equality) : std::nullopt) {
      input = *narrow;
    } else if (other && !schema.has(*other)) {
      input = rename(input, {{equality.name, *other}});
    } else {
      std::vector<Var> rest = schema.names();
      std::erase(rest, equality.name);
      input = project(filter(input, sameTerm(column(equality.name), equality.other)), rest);
    }
  }
  return join(inputs);
}

std::optional<Plan> solveAnEquality(const Plan& plan, const Conditions& conditions) {
  for (size_t i = 0; i < conditions.size(); ++i) {
    const auto equality = equalityIn(conditions[i], plan.schema());
    const auto narrow = equality ? solved(plan, *equality) : std::nullopt;
    if (!narrow) continue;
    return extend(
        push(*narrow, substituted(without(conditions, i), equality->name, equality->other)),
        equality->name, equality->other);
  }
  return std::nullopt;
}

/// Whether one input of a join settles the value, so that testing it there spares the others. That
/// is worth computing it a second time for the rows that pass.
bool isKnownEarly(const Extend& op) {
  const auto* filtered = op.input.getIf<Filter>();
  const auto* joined = (filtered ? filtered->input : op.input).getIf<Join>();
  const VarSet columns = columnsOf(op.value);
  const auto settles = [&](const Plan& input) {
    return std::ranges::all_of(columns,
                               [&](const Var& name) { return input.schema().binds(name); });
  };
  return joined && !isVolatile(op.value) && std::ranges::any_of(joined->inputs, settles);
}

/// Each case takes the conditions that it can use out of `left`.
struct Pusher {
  const Plan& plan;
  Conditions& left;

  Plan intoInput(const Conditions& conditions) const {
    bool isFirst = true;
    return mapChildren(plan, [&](const Plan& child) {
      return push(child, std::exchange(isFirst, false) ? conditions : Conditions{});
    });
  }
  Conditions all() const { return std::exchange(left, {}); }

  Plan operator()(const Filter& op) const {
    Conditions conditions = conjunctsOf(op.condition);
    for (const Expr& condition : all()) conditions.push_back(condition);
    std::erase_if(conditions, [&](const Expr& condition) {
      if (isVolatile(condition)) left.push_back(condition);
      return isVolatile(condition);
    });
    return push(op.input, std::move(conditions));
  }
  Plan operator()(const Extend& op) const {
    if (isTrivial(op.value)) return intoInput(substituted(all(), op.column, op.value));
    Conditions below = take(left, [&](const Var& name) { return name != op.column; });
    if (isKnownEarly(op)) {
      const Conditions own = take(left, [&](const Var& name) { return name == op.column; });
      std::ranges::move(substituted(own, op.column, op.value), std::back_inserter(below));
    }
    return intoInput(below);
  }
  Plan operator()(const Project& /*op*/) const { return intoInput(all()); }
  Plan operator()(const Distinct& /*op*/) const { return intoInput(all()); }
  Plan operator()(const Order& /*op*/) const { return intoInput(all()); }
  Plan operator()(const Unnest& op) const {
    return intoInput(take(left, [&](const Var& name) { return op.input.schema().has(name); }));
  }
  Plan operator()(const Apply& op) const {
    return intoInput(take(left, [&](const Var& name) { return keepsColumn(op, name); }));
  }
  Plan operator()(const Aggregate& op) const {
    if (op.keys.empty()) return intoInput({});
    return intoInput(
        take(left, [&](const Var& name) { return std::ranges::count(op.keys, name) > 0; }));
  }
  Plan operator()(const Union& /*op*/) const {
    const Expr condition = allOf(all());
    return mapChildren(plan, [&](const Plan& input) { return push(filter(input, condition), {}); });
  }
  Plan operator()(const Join& op) const {
    return mapChildren(plan, [&](const Plan& input) {
      // The planner places conditions among leaves, once it knows their order.
      if (isLeaf(input)) return input;
      const auto isFinal = [&](const Var& name) {
        const auto has = [&](const Plan& each) { return each.schema().has(name); };
        return input.schema().binds(name) ||
               (has(input) && std::ranges::count_if(op.inputs, has) == 1);
      };
      return push(input, take(left, isFinal));
    });
  }
  Plan operator()(const Let& op) const {
    return Plan(Let{op.name, op.columns, push(op.value, {}), push(op.body, all())});
  }
  Plan operator()(const Fixpoint& op) const {
    Fixpoint pushed = *intoInput({}).getIf<Fixpoint>();
    if (left.empty()) return Plan(std::move(pushed));
    pushed.body = push(pushed.body, all());
    return soleRead(op) ? sinkInto(pushed, pushed.body) : Plan(std::move(pushed));
  }
  Plan operator()(const auto& /*op*/) const { return intoInput({}); }
};

Plan push(const Plan& plan, Conditions conditions) {
  if (auto narrow = solveAnEquality(plan, conditions)) return *narrow;
  const Plan pushed = std::visit(Pusher{plan, conditions}, plan.node());
  return filter(pushed, allOf(conditions));
}

}  // namespace

Plan pushFilters(const Plan& plan, const PassContext& /*context*/) { return push(plan, {}); }

}  // namespace trivium::ir
