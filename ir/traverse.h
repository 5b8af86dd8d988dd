#pragma once

#include <functional>
#include <vector>

#include "ir/algebra.h"

namespace trivium::ir {

using PlanMap = std::function<Plan(const Plan&)>;

/// The plans directly below a node, definitions before the plans that read them.
std::vector<Plan> childrenOf(const Node& node);
/// `plan` with each child replaced. It is `plan` itself if no child changes.
Plan mapChildren(const Plan& plan, const PlanMap& change);
Plan withMappedChildren(Node node, const PlanMap& change);
/// Calls `visit` on `plan` and everything below it, parents first.
void forEachPlan(const Plan& plan, const std::function<void(const Plan&)>& visit);

/// The relations that a node offers to plans below it.
std::vector<RelationName> relationsDefinedBy(const Node& node);

/// The operands of a Scan in the order subject, predicate, object and, if it has one, graph.
std::vector<Operand> operandsOf(const Scan& scan);
/// Those of a Scan or a Read.
std::vector<Operand> operandsOf(const Plan& leaf);

/// A Scan or a Read with each operand changed. Other plans have no operands.
std::optional<Plan> mapOperands(const Plan& leaf,
                                const std::function<Operand(const Operand&)>& change);

/// Every Read of the relation `name`.
std::vector<Read> readsOf(const Plan& plan, const RelationName& name);
Plan replaceReads(const Plan& plan, const RelationName& name,
                  const std::function<Plan(const Read&)>& replacement);
Plan withOrigin(const Plan& plan, Origin origin);

}  // namespace trivium::ir
