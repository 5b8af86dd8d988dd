#include "ir/entail/merge.h"

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::ir::rdfs {
namespace {

constexpr const char* kMergeName = "merged-graphs";

bool differOnlyInGraph(const Scan& one, const Scan& other) {
  return one.subject == other.subject && one.predicate == other.predicate &&
         one.object == other.object;
}

}  // namespace

Plan mergeOf(const std::vector<Scan>& scans) {
  std::vector<Plan> parts;
  parts.reserve(scans.size());
  for (const Scan& scan : scans) parts.emplace_back(scan);
  if (parts.size() == 1) return parts.front();
  const Plan rows = distinct(unionOf(parts));
  const std::vector<Var> columns = rows.schema().names();
  const Relation relation = relationFor(kMergeName, rows, columns);
  return Plan(Let{relation.name, columns, rows, read(relation, columns)});
}

std::vector<Scan> mergedScansOf(const Plan& plan) {
  const auto* let = plan.getIf<Let>();
  const auto* rows =
      let && let->name.starts_with(kMergeName) ? let->value.getIf<Distinct>() : nullptr;
  if (!rows) return {};
  std::vector<Scan> scans;
  for (const Plan& branch : branchesOf(rows->input)) {
    const auto* scan = branch.getIf<Scan>();
    if (!scan || (scan->graph && !std::holds_alternative<Term>(*scan->graph))) return {};
    scans.push_back(*scan);
    if (!differOnlyInGraph(*scan, scans.front())) return {};
  }
  return scans;
}

bool hasMerge(const Plan& plan) {
  bool found = false;
  forEachPlan(plan, [&](const Plan& part) { found |= !mergedScansOf(part).empty(); });
  return found;
}

}  // namespace trivium::ir::rdfs
