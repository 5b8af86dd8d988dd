#include "driver/compile/sample_statistics.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/terms.h"
#include "ir/traverse.h"

namespace trivium {
namespace {

/// Without any data. Every edge is taken to branch, since a plan that expects joins to grow loses
/// little where they do not.
ir::ScanStatistics guess(const ir::Scan& scan) {
  constexpr double kBranching = 8;
  ir::ScanStatistics counts = ir::UnknownData().estimate(scan);
  counts.rows *= kBranching;
  for (double& distinct : counts.distinct) distinct = std::min(distinct, counts.rows);
  return counts;
}

const Term* graphOf(const ir::Scan& scan) {
  return scan.graph ? std::get_if<Term>(&*scan.graph) : nullptr;
}

}  // namespace

ir::ScanStatistics SampleStatistics::estimate(const ir::Scan& scan) const {
  const auto likely = [&](const Term& term) { return substituted(term, likelyTerms_); };
  ir::Scan wanted = *ir::mapTerms(ir::Plan(scan), likely).getIf<ir::Scan>();
  ir::ScanStatistics found = sample_.estimate(wanted);
  // Constants give way to typical ones, the least telling first.
  for (ir::Operand* operand : {wanted.graph ? &*wanted.graph : nullptr, &wanted.subject,
                               &wanted.object, &wanted.predicate}) {
    if (found.rows > 0 || !operand || !std::holds_alternative<Term>(*operand)) continue;
    *operand = parameterNamed("typical");
    found = sample_.estimate(wanted);
  }
  return found.rows > 0 ? found : guess(scan);
}

bool SampleStatistics::isCertainlyEmpty(const ir::Scan& scan) const {
  const Term* graph = graphOf(scan);
  return graph && emptyGraphs_.contains(*graph);
}

std::set<Term> seedGraphsOf(const ir::Plan& plan) {
  std::set<Term> graphs;
  const auto addFrom = [&](const ir::Plan& start) {
    const auto* unique = start.getIf<ir::Distinct>();
    for (const ir::Plan& branch : ir::branchesOf(unique ? unique->input : start)) {
      const auto* scan = branch.getIf<ir::Scan>();
      if (scan && graphOf(*scan) && branch.schema().size() == 3) graphs.insert(*graphOf(*scan));
    }
  };
  ir::forEachPlan(plan, [&](const ir::Plan& part) {
    if (const auto* let = part.getIf<ir::Let>()) addFrom(let->value);
    if (const auto* fixpoint = part.getIf<ir::Fixpoint>()) {
      for (const ir::Member& member : fixpoint->members) addFrom(member.seed);
    }
  });
  return graphs;
}

}  // namespace trivium
