#include "ir/entail/default_graph.h"

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/entail/merge.h"
#include "ir/traverse.h"
#include "support/vocabulary.h"

namespace trivium::ir {
namespace {

constexpr const char* kAllGraphsName = "all-graphs";

/// Rules name the stated triples of the default graph as a graph of their own.
bool readsDefaultGraph(const Scan& scan) {
  return !scan.graph || *scan.graph == Operand(Term::fromText(std::string(kStatedGraphText)));
}

Plan mergeOf(const Scan& scan, const GraphNames& graphs) {
  std::vector<Scan> scans(graphs.size(), scan);
  for (size_t at = 0; at < graphs.size(); ++at) {
    if (graphs[at]) scans[at].graph = *graphs[at];
  }
  return rdfs::mergeOf(scans);
}

const Let* asMergeOfAll(const Plan& plan) {
  const auto* let = plan.getIf<Let>();
  return let && let->name.starts_with(kAllGraphsName) ? let : nullptr;
}

}  // namespace

Plan replaceDefaultGraph(const Plan& plan, const std::function<Plan(const Scan&)>& merge) {
  const auto* scan = plan.getIf<Scan>();
  if (!scan)
    return mapChildren(plan, [&](const Plan& child) { return replaceDefaultGraph(child, merge); });
  if (!readsDefaultGraph(*scan)) return plan;
  // A merge drops repeated triples, not repeated rows.
  Scan whole = *scan;
  for (Operand* operand : {&whole.subject, &whole.predicate, &whole.object}) {
    if (*operand == Operand(Ignored{})) *operand = freshName("any");
  }
  return project(merge(whole), plan.schema().names());
}

Plan withDefaultGraph(const Plan& plan, const GraphNames& merged) {
  return replaceDefaultGraph(plan, [&](const Scan& scan) { return mergeOf(scan, merged); });
}

Plan withAllGraphsAsDefault(const Plan& plan) {
  return replaceDefaultGraph(plan, [](const Scan& scan) {
    const Plan rows = distinct(
        unionOf({Plan(scan), Plan(Scan{scan.subject, scan.predicate, scan.object, Ignored{}})}));
    const std::vector<Var> columns = rows.schema().names();
    const Relation relation = relationFor(kAllGraphsName, rows, columns);
    return Plan(Let{relation.name, columns, rows, read(relation, columns)});
  });
}

bool mergesAllGraphs(const Plan& plan) {
  bool found = false;
  forEachPlan(plan, [&](const Plan& part) { found |= asMergeOfAll(part) != nullptr; });
  return found;
}

Plan withAllGraphsListed(const Plan& plan, const GraphNames& all) {
  if (const Let* let = asMergeOfAll(plan))
    return mergeOf(*branchesOf(let->value.getIf<Distinct>()->input).front().getIf<Scan>(), all);
  return mapChildren(plan, [&](const Plan& child) { return withAllGraphsListed(child, all); });
}

}  // namespace trivium::ir
