#include "ir/traverse.h"

#include "support/control/checkpoint.h"

namespace trivium::ir {
namespace {

/// Calls `visit` with a reference to each child. `node` may be const or not.
template <class AnyNode, class Visit>
void forEachChild(AnyNode& node, const Visit& visit) {
  checkpoint();
  std::visit(
      [&](auto& op) {
        if constexpr (requires { op.inputs; }) {
          for (auto& input : op.inputs) visit(input);
        }
        if constexpr (requires { op.input; }) visit(op.input);
        if constexpr (std::is_same_v<std::decay_t<decltype(op)>, Let>) visit(op.value);
        if constexpr (requires { op.members; }) {
          for (auto& member : op.members) {
            visit(member.seed);
            visit(member.step);
          }
        }
        if constexpr (requires { op.carried; }) {
          for (auto& each : op.carried) visit(each.initial);
          visit(op.pass);
        }
        if constexpr (requires { op.replacements; }) {
          for (auto& each : op.replacements) visit(each.value);
          visit(op.goesOn);
        }
        if constexpr (requires { op.body; }) visit(op.body);
      },
      node);
}

}  // namespace

std::vector<Plan> childrenOf(const Node& node) {
  std::vector<Plan> children;
  forEachChild(node, [&](const Plan& child) { children.push_back(child); });
  return children;
}

Plan mapChildren(const Plan& plan, const PlanMap& change) {
  std::vector<Plan> children = childrenOf(plan.node());
  bool changed = false;
  for (Plan& child : children) {
    Plan next = change(child);
    changed |= next.identity() != child.identity();
    child = std::move(next);
  }
  if (!changed) return plan;
  auto next = children.begin();
  return withMappedChildren(plan.node(), [&](const Plan&) { return *next++; });
}

Plan withMappedChildren(Node node, const PlanMap& change) {
  forEachChild(node, [&](Plan& child) { child = change(child); });
  return Plan(std::move(node));
}

void forEachPlan(const Plan& plan, const std::function<void(const Plan&)>& visit) {
  visit(plan);
  forEachChild(plan.node(), [&](const Plan& child) { forEachPlan(child, visit); });
}

std::vector<RelationName> relationsDefinedBy(const Node& node) {
  if (const auto* apply = std::get_if<Apply>(&node)) return {apply->row};
  if (const auto* let = std::get_if<Let>(&node)) return {let->name};
  std::vector<RelationName> names;
  if (const auto* fixpoint = std::get_if<Fixpoint>(&node)) {
    for (const Member& member : fixpoint->members) names.push_back(member.relation.name);
  } else if (const auto* loop = std::get_if<Loop>(&node)) {
    for (const Carried& each : loop->carried) names.push_back(each.relation.name);
  }
  return names;
}

std::vector<Operand> operandsOf(const Scan& scan) {
  std::vector<Operand> operands = {scan.subject, scan.predicate, scan.object};
  if (scan.graph) operands.push_back(*scan.graph);
  return operands;
}

std::vector<Operand> operandsOf(const Plan& leaf) {
  const auto* scan = leaf.getIf<Scan>();
  return scan ? operandsOf(*scan) : leaf.getIf<Read>()->operands;
}

std::optional<Plan> mapOperands(const Plan& leaf,
                                const std::function<Operand(const Operand&)>& change) {
  if (const auto* scan = leaf.getIf<Scan>()) {
    return Plan(Scan{change(scan->subject), change(scan->predicate), change(scan->object),
                     scan->graph ? std::optional(change(*scan->graph)) : std::nullopt});
  }
  const auto* read = leaf.getIf<Read>();
  if (!read) return std::nullopt;
  Read changed = *read;
  for (Operand& operand : changed.operands) operand = change(operand);
  return Plan(std::move(changed));
}

std::vector<Read> readsOf(const Plan& plan, const RelationName& name) {
  std::vector<Read> reads;
  if (!plan.reads(name)) return reads;
  if (const auto* read = plan.getIf<Read>()) return {*read};
  forEachChild(plan.node(), [&](const Plan& child) {
    for (Read& read : readsOf(child, name)) reads.push_back(std::move(read));
  });
  return reads;
}

Plan replaceReads(const Plan& plan, const RelationName& name,
                  const std::function<Plan(const Read&)>& replacement) {
  if (!plan.reads(name)) return plan;
  if (const auto* read = plan.getIf<Read>()) return replacement(*read);
  return mapChildren(plan,
                     [&](const Plan& child) { return replaceReads(child, name, replacement); });
}

Plan withOrigin(const Plan& plan, Origin origin) {
  if (const auto* read = plan.getIf<Read>())
    return Plan(Read{read->relation, read->operands, origin});
  return mapChildren(plan, [&](const Plan& child) { return withOrigin(child, origin); });
}

}  // namespace trivium::ir
