#include "plan/cost/properties.h"

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

template <class T, class Derive>
const T& once(std::optional<T>& kept, const Derive& derive) {
  if (!kept) kept.emplace(derive());
  return *kept;
}

}  // namespace

Properties::Facts& Properties::factsOf(const Plan& plan) {
  return facts_.try_emplace(plan.identity(), Facts{plan}).first->second;
}

bool Properties::mustStream(const Plan& plan) {
  if (isLeaf(plan) || plan.getIf<Aggregate>() || plan.getIf<Slice>() || plan.isVolatile())
    return false;
  return once(factsOf(plan).mustStream, [&] {
    const auto* fixpoint = plan.getIf<Fixpoint>();
    return (fixpoint && listsPaths(*fixpoint)) ||
           std::ranges::any_of(childrenOf(plan.node()),
                               [&](const Plan& child) { return mustStream(child); });
  });
}

bool Properties::mayVary(const Plan& plan) {
  return once(factsOf(plan).mayVary, [&] { return ir::mayVary(plan); });
}

bool Properties::hasKey(const Plan& plan, const VarSet& columns) {
  const auto [entry, isNew] = factsOf(plan).keys.try_emplace(columns);
  if (isNew) entry->second = isUniqueOn(plan, columns, {});
  return entry->second;
}

size_t Properties::fixpointsIn(const Plan& plan) {
  if (isLeaf(plan)) return 0;
  return once(factsOf(plan).fixpoints, [&] {
    size_t count = plan.getIf<Fixpoint>() ? 1 : 0;
    for (const Plan& child : childrenOf(plan.node())) count += fixpointsIn(child);
    return count;
  });
}

const std::optional<LinearForm>& Properties::linearForm(const Plan& fixpoint) {
  return once(factsOf(fixpoint).linearForm,
              [&] { return ir::linearForm(*fixpoint.getIf<Fixpoint>()); });
}

const std::optional<Edges>& Properties::edges(const Plan& fixpoint) {
  return once(factsOf(fixpoint).edges, [&] { return edgesOf(*fixpoint.getIf<Fixpoint>()); });
}

const Reversal* Properties::reversalFor(const Plan& fixpoint, const VarSet& known) {
  const Fixpoint& op = *fixpoint.getIf<Fixpoint>();
  const Read* read = soleRead(op);
  if (!read || known.empty()) return nullptr;
  const auto& reversal = once(factsOf(fixpoint).reversal, [&] { return reverse(op); });
  const auto isKnownAt = [&](size_t position) { return isKnown(read->operands[position], known); };
  return reversal && reversal->helps(isKnownAt) ? &*reversal : nullptr;
}

bool listsPaths(const Fixpoint& fixpoint) {
  return std::ranges::any_of(fixpoint.members, [](const Member& member) {
    return !member.keyed &&
           std::ranges::count(member.relation.cells, Type::Path, &CellType::type) > 0;
  });
}

bool isKnown(const Operand& operand, const VarSet& known) {
  const auto* name = std::get_if<Var>(&operand);
  return name ? known.contains(*name) : std::holds_alternative<Term>(operand);
}

std::vector<Plan> takeComponent(std::vector<Plan>& inputs) {
  std::vector<Plan> component = {inputs.front()};
  inputs.erase(inputs.begin());
  for (size_t known = 0; known < component.size(); ++known) {
    std::erase_if(inputs, [&](const Plan& input) {
      const bool isLinked = input.schema().overlaps(component[known].schema());
      if (isLinked) component.push_back(input);
      return isLinked;
    });
  }
  return component;
}

VarSet columnsOnCycles(const std::vector<Plan>& inputs, const VarSet& given) {
  std::vector<VarSet> left = {given};
  for (const Plan& input : inputs) left.push_back(input.schema().nameSet());
  std::map<Var, std::set<size_t>> holders;
  std::vector<size_t> waiting;
  for (size_t at = 0; at < left.size(); ++at) {
    for (const Var& name : left[at]) holders[name].insert(at);
    waiting.push_back(at);
  }
  while (!waiting.empty()) {
    const size_t at = waiting.back();
    waiting.pop_back();
    VarSet& own = left[at];
    std::erase_if(own, [&](const Var& name) { return holders.at(name).size() == 1; });
    const auto covers = [&](size_t other) {
      return other != at && std::ranges::includes(left[other], own);
    };
    if (own.empty() || std::ranges::none_of(holders.at(*own.begin()), covers)) continue;
    for (const Var& name : std::exchange(own, {})) {
      std::set<size_t>& others = holders.at(name);
      others.erase(at);
      if (others.size() == 1) waiting.push_back(*others.begin());
    }
  }
  VarSet columns;
  for (VarSet& each : left) columns.merge(each);
  return columns;
}

}  // namespace trivium::plan
