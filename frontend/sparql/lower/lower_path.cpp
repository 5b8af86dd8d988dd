#include "frontend/sparql/lower/lower_path.h"

#include <algorithm>

#include "ir/terms.h"
#include "support/overloaded.h"

namespace trivium::frontend::sparql {
namespace {

/// Whether `path` leads from every term to itself, in the graph or not. A sequence does not, as
/// the terms between its steps range over the nodes of the graph.
bool isReflexive(const Path& path) {
  return std::visit(Overloaded{[](const Inverse& inverse) { return isReflexive(*inverse.path); },
                               [](const Alternatives& any) {
                                 return std::any_of(any.paths.begin(), any.paths.end(),
                                                    isReflexive);
                               },
                               [](const Repetition& repeated) {
                                 return repeated.bounds.least == 0 || isReflexive(*repeated.path);
                               },
                               [](const auto& /*other*/) { return false; }},
                    path.form);
}

/// A path with the same closure, but for pairs of length zero.
/// So `(p* | q)+` need only repeat `p | q`.
Path withoutInnerRepetition(const Path& path) {
  if (const auto* repeated = std::get_if<Repetition>(&path.form)) {
    const bool matchesOnce = repeated->bounds.least <= 1 && repeated->bounds.most != 0;
    return matchesOnce ? withoutInnerRepetition(*repeated->path) : path;
  }
  const auto* any = std::get_if<Alternatives>(&path.form);
  if (!any) return path;
  Alternatives simpler;
  for (const Path& each : any->paths) simpler.paths.push_back(withoutInnerRepetition(each));
  return {std::move(simpler)};
}

struct PathLowering {
  const ActiveGraph& graph;
  const Operand& from;
  const Operand& to;

  Plan operator()(const Link& link) const { return graph.match({from, link.predicate, to}); }

  Plan operator()(const Inverse& inverse) const {
    return lowerPath(graph, to, *inverse.path, from);
  }

  Plan operator()(const NegatedSet& set) const {
    const Var predicate = ir::freshName("predicate");
    std::vector<Expr> conditions;
    conditions.reserve(set.predicates.size());
    for (const Term& excluded : set.predicates) {
      conditions.push_back(negation(sameTerm(ir::column(predicate), ir::constant(excluded))));
    }
    return ends(ir::filter(graph.match({from, predicate, to}), ir::allOf(conditions)));
  }

  Plan operator()(const Sequence& sequence) const {
    std::vector<Plan> steps;
    Operand start = from;
    for (const Path& step : sequence.steps) {
      Operand end = &step == &sequence.steps.back() ? to : Operand(ir::freshName("via"));
      steps.push_back(lowerPath(graph, start, step, end));
      start = std::move(end);
    }
    return ends(ir::join(steps));
  }

  Plan operator()(const Alternatives& any) const {
    std::vector<Plan> branches;
    branches.reserve(any.paths.size());
    for (const Path& path : any.paths) branches.push_back(lowerPath(graph, from, path, to));
    return graph.unite(std::move(branches));
  }

  Plan operator()(const Repetition& repeated) const {
    const Bounds bounds = repeated.bounds;
    if (bounds.most == 0) return zeroLength();
    // A step that can stand still pads any shorter walk to the least length.
    const bool admitsZero = bounds.least == 0 || isReflexive(*repeated.path);
    const Bounds positive{admitsZero ? 1 : bounds.least, bounds.most};
    const bool isClosure = positive.least == 1 && !positive.most;

    const Var source = ir::freshName("from"), target = ir::freshName("to");
    const Plan edges = lowerPath(
        graph, source, isClosure ? withoutInnerRepetition(*repeated.path) : *repeated.path, target);
    const Plan pairs = walks(edges, source, target, positive);
    if (!admitsZero) return atEnds(pairs, source, target);
    // The two parts share no pair, so their union needs no Distinct.
    const Expr moves = negation(sameTerm(ir::column(source), ir::column(target)));
    return graph.unite({zeroLength(), atEnds(ir::filter(pairs, moves), source, target)});
  }

  Plan ends(Plan plan) const { return graph.project(std::move(plan), columnsAmong({from, to})); }

  Plan atEnds(const Plan& pairs, const Var& source, const Var& target) const {
    std::vector<Var> columns = {source, target};
    std::vector<Operand> operands = {from, to};
    if (const Var* name = graph.column(); name && pairs.schema().has(*name)) {
      columns.push_back(*name);
      operands.emplace_back(*name);
    }
    return ir::instantiate(pairs, columns, operands);
  }

  /// A constant end matches itself. Two variables match each node of the graph.
  Plan zeroLength() const {
    const auto* start = std::get_if<Term>(&from);
    const auto* end = std::get_if<Term>(&to);
    if (start && end) return ir::ifAmong(*start, {*end}, ir::unit());
    if (start) return valuesOf(std::get<Var>(to), {*start});
    if (end) return valuesOf(std::get<Var>(from), {*end});
    const ir::Ignored any;
    const Plan nodes =
        ir::distinct(ir::unionOf({graph.match({from, any, any}), graph.match({any, any, from})}));
    return from == to ? nodes : ir::extend(nodes, std::get<Var>(to), valueOf(from));
  }
};

}  // namespace

Plan lowerPath(const ActiveGraph& graph, const Operand& from, const Path& path, const Operand& to) {
  return std::visit(PathLowering{graph, from, to}, path.form);
}

}  // namespace trivium::frontend::sparql
