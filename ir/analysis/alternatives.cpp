#include "ir/analysis/alternatives.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

using Wanted = std::function<bool(const Plan&)>;

bool holds(const Plan& plan, const Wanted& wanted) {
  return wanted(plan) || std::ranges::any_of(childrenOf(plan.node()), [&](const Plan& child) {
           return holds(child, wanted);
         });
}

Expr withValueFor(const Expr& expr, const Var& name, const Expr& value) {
  return replaceColumns(expr, [&](const Var& each) { return each == name ? value : column(each); });
}

void substitute(Alternative& whole, const Var& name, const Expr& value) {
  for (Expr& condition : whole.conditions) condition = withValueFor(condition, name, value);
  for (auto& [output, expr] : whole.outputs) expr = withValueFor(expr, name, value);
}

size_t usesOf(const Alternative& whole, const Var& name) {
  size_t uses = 0;
  const auto count = [&](const Var& each) {
    uses += each == name ? 1 : 0;
    return column(each);
  };
  for (const Expr& condition : whole.conditions) replaceColumns(condition, count);
  for (const auto& [output, expr] : whole.outputs) replaceColumns(expr, count);
  return uses;
}

/// The rows that have the same term in both columns, without the first. The plan binds it.
Plan identified(const Plan& plan, const Var& dropped, const Var& kept) {
  if (!plan.schema().has(dropped) || !plan.schema().has(kept))
    return rename(plan, {{dropped, kept}});
  const auto merge = [&](const Operand& each) { return each == Operand(dropped) ? kept : each; };
  if (const auto leaf = mapOperands(plan, merge)) return *leaf;
  if (const auto* fixpoint = plan.getIf<Fixpoint>(); fixpoint && soleRead(*fixpoint)) {
    Fixpoint narrow = *fixpoint;
    narrow.body = identified(narrow.body, dropped, kept);
    return Plan(std::move(narrow));
  }
  std::vector<Var> rest = plan.schema().names();
  std::erase(rest, dropped);
  return project(filter(plan, sameTerm(column(dropped), column(kept))), rest);
}

/// Gives columns one name that a condition makes equal. Returns whether there may be rows.
bool solveEqualities(Alternative& whole) {
  const auto isTerm = [&](const Expr& side) {
    const Var* name = side.getIf<Var>();
    const auto has = [&](const Plan& input) { return input.schema().has(*name); };
    return name && std::ranges::any_of(whole.inputs, has) &&
           std::ranges::all_of(whole.inputs, [&](const Plan& input) {
             return !has(input) || input.schema().typeOf(*name) == CellType{};
           });
  };
  for (Expr& condition : whole.conditions) {
    const auto* sides = condition.argumentsOf(Function::SameTerm);
    if (!sides || !std::ranges::all_of(*sides, isTerm)) continue;
    const Var dropped = *sides->front().getIf<Var>();
    const Var kept = *sides->back().getIf<Var>();
    condition = allOf({});
    if (dropped == kept) continue;
    for (Plan& input : whole.inputs) input = identified(input, dropped, kept);
    substitute(whole, dropped, column(kept));
  }
  whole.conditions = conjunctsOf(allOf(whole.conditions));
  return std::ranges::none_of(whole.conditions, [](const Expr& condition) {
    const auto* negated = condition.argumentsOf(Function::Not);
    const auto* sides = negated ? negated->front().argumentsOf(Function::SameTerm) : nullptr;
    return sides && sides->front() == sides->back();
  });
}

/// The input joined with what the body joins its row with, if the body is such a join.
std::optional<Plan> partnersIn(const Apply& op, bool asSet) {
  Conjunction body = conjunctionIn(op.body);
  const auto readsRow = [&](const Plan& input) { return input.reads(op.row); };
  const auto row = std::ranges::find_if(body.inputs, readsRow);
  if (std::ranges::count_if(body.inputs, readsRow) != 1 || !row->getIf<Read>()) return std::nullopt;
  const std::vector<Operand>& operands = row->getIf<Read>()->operands;
  for (size_t i = 0; i < operands.size(); ++i) {
    if (operands[i] != Operand() &&
        (operands[i] != Operand(op.passed[i]) || !op.input.schema().binds(op.passed[i])))
      return std::nullopt;
  }
  const VarSet shared = row->schema().nameSet();
  body.inputs.erase(row);
  const Plan rest = join(body.inputs);
  const bool isOptional = op.kind == ApplyKind::Optional;
  if (!isOptional && !asSet && !isUniqueOn(rest, shared, {})) return std::nullopt;

  std::map<Var, Var> hidden;
  std::vector<Var> shown = op.input.schema().names();
  for (const Var& name : rest.schema().names()) {
    if (shared.contains(name)) {
      if (!rest.schema().binds(name) && !asSet) return std::nullopt;
    } else if (!isOptional || !op.body.schema().has(name)) {
      hidden.emplace(name, freshName(name));
    } else if (op.input.schema().has(name)) {
      return std::nullopt;
    } else {
      shown.push_back(name);
    }
  }
  const Expr condition = replaceColumns(allOf(body.conditions), [&](const Var& name) {
    return column(hidden.contains(name) ? hidden.at(name) : name);
  });
  return project(filter(join({op.input, rename(rest, hidden)}), condition), shown);
}

/// The inputs of the join below an anti join, of which one that can has taken over the test.
std::optional<std::vector<Plan>> withTestOnOneInput(Apply test, const Wanted& wanted) {
  if (const auto* projected = test.input.getIf<Project>())
    test.input = withHiddenColumnsApart(*projected);
  const auto* joined = test.input.getIf<Join>();
  if (!joined) return std::nullopt;
  std::vector<Plan> inputs = joined->inputs;
  const auto tested = std::ranges::find_if(inputs, [&](const Plan& input) {
    return !holds(input, wanted) && std::ranges::all_of(test.passed, [&](const Var& name) {
      return input.schema().binds(name);
    });
  });
  if (tested == inputs.end()) return std::nullopt;
  test.input = *tested;
  *tested = Plan(std::move(test));
  return inputs;
}

/// Takes the top operator off one input of a join.
struct Opener {
  /// Without that input.
  Alternative rest;
  bool asSet;
  const Wanted& wanted;

  /// Empty if the input must stay as it is.
  using Result = std::vector<Alternative>;

  Result with(const std::vector<Plan>& inputs) {
    rest.inputs.insert(rest.inputs.end(), inputs.begin(), inputs.end());
    return {std::move(rest)};
  }
  bool isShared(const Var& name) const {
    return std::ranges::any_of(rest.inputs,
                               [&](const Plan& other) { return other.schema().has(name); });
  }
  /// Whether the expression has the same value above the join as on `input`.
  bool canRise(const Expr& expr, const Plan& input) const {
    return std::ranges::all_of(columnsOf(expr), [&](const Var& name) {
      return input.schema().binds(name) || !isShared(name);
    });
  }

  Result operator()(const Join& op) { return with(op.inputs); }
  Result operator()(const Distinct& op) { return asSet ? with({op.input}) : Result(); }
  Result operator()(const Union& op) const {
    Result all;
    for (const Plan& input : op.inputs) all.emplace_back(rest).inputs.push_back(input);
    return all;
  }
  Result operator()(const Project& op) { return with({withHiddenColumnsApart(op)}); }
  Result operator()(const Filter& op) {
    if (!canRise(op.condition, op.input)) return {};
    std::ranges::move(conjunctsOf(op.condition), std::back_inserter(rest.conditions));
    return with({op.input});
  }
  Result operator()(const Extend& op) {
    // A chain of values that each read the last one twice would double at every step.
    constexpr size_t kMostCopiesOfValue = 4;
    if (!canRise(op.value, op.input) ||
        (!isTrivial(op.value) && usesOf(rest, op.column) > kMostCopiesOfValue))
      return {};
    const auto binds = [&](const Plan& other) { return other.schema().binds(op.column); };
    if (!isShared(op.column)) {
      substitute(rest, op.column, op.value);
    } else if (std::ranges::any_of(rest.inputs, binds) &&
               typeOf(op.value, op.input.schema()) == CellType{}) {
      rest.conditions.push_back(sameTerm(column(op.column), op.value));
    } else {
      return {};
    }
    return with({op.input});
  }
  Result operator()(const Apply& op) {
    if (op.kind == ApplyKind::Anti) {
      const auto inputs = withTestOnOneInput(op, wanted);
      return inputs ? with(*inputs) : Result();
    }
    const bool opens = op.kind == ApplyKind::Semi || (op.kind == ApplyKind::Optional && asSet);
    const std::optional<Plan> partners = opens ? partnersIn(op, asSet) : std::nullopt;
    if (!partners) return {};
    if (op.kind == ApplyKind::Semi) return with({*partners});
    const Apply alone{ApplyKind::Anti, op.input, op.row, op.passed, project(op.body, {})};
    return (*this)(Union{{*partners, Plan(alone)}});
  }
  Result operator()(const auto& /*op*/) const { return {}; }
};

/// What one more step makes of `whole`. Empty if it is flat.
std::vector<Alternative> opened(const Alternative& whole, const Wanted& wanted, bool asSet) {
  for (size_t at = 0; at < whole.inputs.size(); ++at) {
    const Plan& input = whole.inputs[at];
    const auto* extended = input.getIf<Extend>();
    if (!(extended && isTrivial(extended->value)) && !input.getIf<Join>() && !holds(input, wanted))
      continue;
    Opener opener{whole, asSet, wanted};
    opener.rest.inputs.erase(opener.rest.inputs.begin() + static_cast<ptrdiff_t>(at));
    std::vector<Alternative> parts = std::visit(opener, input.node());
    if (!parts.empty()) return parts;
  }
  return {};
}

}  // namespace

Plan Alternative::rows() const { return select(plan(), outputs); }

Expr Alternative::inside(const Expr& expr) const {
  return replaceColumns(expr, [&](const Var& name) {
    const auto found = std::ranges::find(outputs, name, &std::pair<Var, Expr>::first);
    return found == outputs.end() ? unbound() : found->second;
  });
}

std::optional<std::vector<Alternative>> alternativesAround(
    const Plan& plan, const std::function<bool(const Plan&)>& wanted, bool asSet, size_t most) {
  std::vector<Alternative> flat;
  std::vector<Alternative> waiting = {{{{plan}}}};
  for (const Column& each : plan.schema())
    waiting.front().outputs.emplace_back(each.name, column(each.name));
  while (!waiting.empty()) {
    if (flat.size() + waiting.size() > most) return std::nullopt;
    Alternative next = std::move(waiting.back());
    waiting.pop_back();
    std::vector<Alternative> parts = opened(next, wanted, asSet);
    if (parts.empty() && solveEqualities(next)) flat.push_back(std::move(next));
    std::move(parts.rbegin(), parts.rend(), std::back_inserter(waiting));
  }
  return flat;
}

}  // namespace trivium::ir
