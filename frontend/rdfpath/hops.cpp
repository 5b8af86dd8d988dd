#include "frontend/rdfpath/hops.h"

#include "frontend/rdfpath/conditions.h"
#include "ir/terms.h"

namespace trivium::frontend::rdfpath {
namespace {

/// One branch of a hop: an edge, and the tests before and after it.
Plan lowerBranch(const Path& branch, const Operand& source, const Operand& predicate,
                 const Operand& target, const PlanLimit& limit) {
  Plan rows = triplesOf(edgesOf(branch).front(), source, predicate, target);
  const Operand* tested = &source;
  for (const Path& step : stepsOf(branch)) {
    if (const auto* test = step.getIf<Test>()) {
      rows = keepWhere(rows, *tested, *test->condition, limit);
    } else {
      tested = &target;
    }
  }
  return rows;
}

}  // namespace

Plan triplesOf(const Edge& edge, const Operand& source, const Operand& predicate,
               const Operand& target) {
  const auto at = [&](Place place) -> Operand {
    if (edge.from == place) return source;
    return edge.to == place ? target : ir::Ignored{};
  };
  const std::vector<Var> predicateColumns = columnsAmong({at(Place::Predicate), predicate});
  const auto scan = [&](const Operand& matched) {
    Plan rows(ir::Scan{at(Place::Subject), matched, at(Place::Object)});
    for (const Var& name : predicateColumns) {
      if (Operand(name) != matched) rows = ir::extend(rows, name, valueOf(matched));
    }
    return rows;
  };

  // A reversed `\` starts at the predicate, which may then be given.
  const Term* given = edge.from == Place::Predicate ? std::get_if<Term>(&source) : nullptr;
  std::vector<Term> predicates(edge.predicates.terms.begin(), edge.predicates.terms.end());
  if (given)
    return edge.predicates.isAll ? scan(*given) : ir::ifAmong(*given, predicates, scan(*given));
  if (edge.predicates.isAll) {
    return scan(predicateColumns.empty() ? Operand() : Operand(predicateColumns.front()));
  }
  std::vector<Plan> scans;
  while (!predicates.empty()) {
    // A parameter may repeat another predicate, whose triples must not come twice.
    const Term each = predicates.front();
    predicates.erase(predicates.begin());
    scans.push_back(ir::unlessAmong(each, predicates, scan(each)));
  }
  return ir::unionOf(scans);
}

Hop lowerHop(const Path& path, const Operand& source, const PlanLimit& limit) {
  const Term* only = path.shape().starts.only();
  const Operand column = only ? Operand() : Operand(ir::freshName("predicate"));
  const Operand predicate = only ? Operand(*only) : column;
  const auto* single = path.getIf<Edge>();
  if (single && single->to == Place::Predicate) {
    return {ir::distinct(triplesOf(*single, source, column, {})), {predicate}};
  }

  const Operand target = ir::freshName("node");
  if (single) return {triplesOf(*single, source, column, target), {predicate, target}};
  std::vector<Plan> parts;
  TermSet seen;
  bool overlaps = false;
  for (const Path& branch : partsOf(path)) {
    parts.push_back(lowerBranch(branch, source, column, target, limit));
    overlaps |= seen.mayOverlap(branch.shape().starts);
    seen.add(branch.shape().starts);
  }
  return {overlaps ? ir::distinct(ir::unionOf(parts)) : ir::unionOf(parts), {predicate, target}};
}

Plan sourcesOf(const std::vector<Edge>& edges, const Var& column) {
  if (edges.empty()) return valuesOf(column, {});
  std::vector<Plan> parts;
  parts.reserve(edges.size());
  for (const Edge& each : edges) parts.push_back(triplesOf(each, column, {}, {}));
  return ir::distinct(ir::unionOf(parts));
}

Plan allTerms(const Var& column) {
  return sourcesOf({{TermSet::all(), Place::Subject, Place::Object},
                    {TermSet::all(), Place::Predicate, Place::Object},
                    {TermSet::all(), Place::Object, Place::Subject}},
                   column);
}

}  // namespace trivium::frontend::rdfpath
