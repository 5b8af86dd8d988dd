// Brings plans to the form union (project (extend (filter (join inputs)))), any part of which may
// be missing, so that the planner and the rules on fixpoints see all inputs of a join at once.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"

namespace trivium::ir {
namespace {

constexpr size_t kMostBranchesToDistributeOver = 64;
/// Each branch gets a copy of each Extend, so a long chain of them stays above a union this large.
constexpr size_t kLargestExtendedUnion = 1000;

Plan normalized(const Plan& plan);

/// The input of a projection, in which no hidden column has a name that `isTaken`.
Plan unhidden(const Project& op, const std::function<bool(const Var&)>& isTaken) {
  const VarSet shown(op.columns.begin(), op.columns.end());
  std::map<Var, Var> names;
  for (const Column& each : op.input.schema()) {
    if (!shown.contains(each.name) && isTaken(each.name))
      names.emplace(each.name, freshName(each.name));
  }
  return rename(op.input, names);
}

/// Peels operators off the inputs of a join, to be put on top of it.
class JoinMerger {
 public:
  explicit JoinMerger(const Plan& plan)
      : columns_(plan.schema().names()),
        taken_(plan.schema().nameSet()),
        inputs_(plan.getIf<Join>()->inputs) {}

  std::optional<Plan> merged() {
    bool changed = false;
    for (current_ = 0; current_ < inputs_.size(); ++current_) {
      while (const std::optional<Plan> below = peel(inputs_[current_])) {
        inputs_[current_] = *below;
        changed = true;
      }
      changed |= inputs_[current_].getIf<Join>() || isUnit(inputs_[current_]);
    }
    if (!changed) return std::nullopt;
    Plan plan = join(inputs_);
    for (const auto& [name, value] : extensions_) plan = extend(plan, name, value);
    return project(filter(plan, allOf(conditions_)), columns_);
  }

 private:
  std::optional<Plan> peel(const Plan& input) {
    if (const auto* projected = input.getIf<Project>()) {
      Plan below = unhidden(*projected, [&](const Var& name) { return taken_.contains(name); });
      taken_.merge(below.schema().nameSet());
      return below;
    }
    if (const auto* extended = input.getIf<Extend>()) return peel(*extended);
    const auto* filtered = input.getIf<Filter>();
    if (!filtered || !(isLeaf(filtered->input) || filtered->input.getIf<Join>()) ||
        !canMove(filtered->condition, filtered->input))
      return std::nullopt;
    conditions_.push_back(filtered->condition);
    return filtered->input;
  }

  std::optional<Plan> peel(const Extend& op) {
    if (!isTrivial(op.value) || !canMove(op.value, op.input)) return std::nullopt;
    if (!elsewhere([&](const Schema& other) { return other.has(op.column); })) {
      extensions_.emplace(extensions_.begin(), op.column, op.value);
    } else if (!isUnbound(op.value)) {
      if (typeOf(op.value, op.input.schema()).nullable ||
          !elsewhere([&](const Schema& other) { return other.binds(op.column); }))
        return std::nullopt;
      conditions_.push_back(sameTerm(column(op.column), op.value));
    }
    return op.input;
  }

  /// Whether the expression has the same value above the join as on `input`.
  bool canMove(const Expr& expr, const Plan& input) const {
    return !isVolatile(expr) && std::ranges::all_of(columnsOf(expr), [&](const Var& name) {
      return input.schema().binds(name) ||
             !elsewhere([&](const Schema& other) { return other.has(name); });
    });
  }

  bool elsewhere(const std::function<bool(const Schema&)>& test) const {
    for (size_t i = 0; i < inputs_.size(); ++i) {
      if (i != current_ && test(inputs_[i].schema())) return true;
    }
    return false;
  }

  std::vector<Var> columns_;
  VarSet taken_;
  std::vector<Plan> inputs_;
  size_t current_ = 0;
  std::vector<std::pair<Var, Expr>> extensions_;
  std::vector<Expr> conditions_;
};

std::optional<Plan> distributed(const Plan& input, const std::function<Plan(const Plan&)>& change) {
  const auto* all = input.getIf<Union>();
  if (!all || all->inputs.size() > kMostBranchesToDistributeOver) return std::nullopt;
  std::vector<Plan> branches;
  branches.reserve(all->inputs.size());
  for (const Plan& branch : all->inputs) branches.push_back(normalized(change(branch)));
  return unionOf(branches);
}

std::optional<Plan> mergeExtend(const Extend& op) {
  if (const auto* projected = op.input.getIf<Project>()) {
    std::vector<Var> columns = projected->columns;
    columns.push_back(op.column);
    const Plan input = unhidden(*projected, [&](const Var& name) { return name == op.column; });
    return normalized(project(extend(input, op.column, op.value), columns));
  }
  if (op.input.size() > kLargestExtendedUnion) return std::nullopt;
  return distributed(op.input,
                     [&](const Plan& branch) { return extend(branch, op.column, op.value); });
}

/// project ?y (extend ?y = ?x input)  =>  input, with ?x named ?y
std::optional<Plan> withoutAliases(const Project& op) {
  const VarSet kept(op.columns.begin(), op.columns.end());
  std::map<Var, Var> newNames;
  VarSet aliases;
  std::vector<const Extend*> chain;
  for (const auto* each = op.input.getIf<Extend>(); each; each = each->input.getIf<Extend>()) {
    chain.push_back(each);
    const Var* source = each->value.getIf<Var>();
    const Var& name = newNames.contains(each->column) ? newNames.at(each->column) : each->column;
    if (source && !kept.contains(*source) && kept.contains(name) &&
        newNames.emplace(*source, name).second)
      aliases.insert(each->column);
  }
  if (aliases.empty()) return std::nullopt;

  Plan plan = chain.back()->input;
  std::map<Var, Expr> sources;
  for (; !chain.empty(); chain.pop_back()) {
    const Extend& each = *chain.back();
    const Expr value = replaceColumns(each.value, [&](const Var& name) {
      return sources.contains(name) ? sources.at(name) : column(name);
    });
    if (aliases.contains(each.column)) {
      sources.emplace(each.column, value);
    } else {
      plan = extend(plan, each.column, value);
    }
  }
  return normalized(project(rename(plan, newNames), op.columns));
}

std::optional<Plan> mergeProject(const Project& op) {
  if (op.input.getIf<Project>() || op.columns.size() == op.input.schema().size())
    return normalized(project(op.input, op.columns));
  if (auto plain = withoutAliases(op)) return plain;
  return distributed(op.input, [&](const Plan& branch) {
    std::vector<Var> columns = op.columns;
    std::erase_if(columns, [&](const Var& name) { return !branch.schema().has(name); });
    return project(branch, columns);
  });
}

/// A constant column tells no rows apart.
std::optional<Plan> mergeDistinct(const Distinct& op) {
  const std::vector<Var> columns = op.input.schema().names();
  for (size_t i = 0; i < columns.size(); ++i) {
    if (const auto term = constantIn(op.input, columns[i])) {
      return extend(normalized(distinct(normalized(project(op.input, without(columns, i))))),
                    columns[i], constant(*term));
    }
  }
  return std::nullopt;
}

std::optional<Plan> merge(const Plan& plan) {
  if (plan.getIf<Join>()) return JoinMerger(plan).merged();
  if (const auto* extended = plan.getIf<Extend>()) return mergeExtend(*extended);
  if (const auto* projected = plan.getIf<Project>()) return mergeProject(*projected);
  if (const auto* unique = plan.getIf<Distinct>()) return mergeDistinct(*unique);
  const auto* all = plan.getIf<Union>();
  const bool nests = all && std::ranges::any_of(all->inputs, [](const Plan& input) {
                       return input.getIf<Union>();
                     });
  return nests ? std::optional(unionOf(all->inputs)) : std::nullopt;
}

Plan normalized(const Plan& plan) { return merge(plan).value_or(plan); }

}  // namespace

Plan mergeJoins(const Plan& plan, const PassContext& /*context*/) { return rewriteUp(plan, merge); }

}  // namespace trivium::ir
