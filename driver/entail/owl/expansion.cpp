#include "driver/entail/owl/expansion.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "driver/entail/owl/profile.h"
#include "ir/build.h"
#include "ir/entail/merge.h"
#include "ir/terms.h"
#include "ir/traverse.h"

namespace trivium::owl {
namespace {

class Expander {
 public:
  explicit Expander(const Closure& closure)
      : closure_(closure),
        terms_(closure.data->dictionary()),
        groups_(closure.data->partitionAt({rt::TermId::Unbound, terms_.find(standsFor().text())})) {
  }

  ir::Plan expand(const ir::Plan& plan) const {
    const auto* scan = plan.getIf<ir::Scan>();
    if (!scan) return ir::mapChildren(plan, [&](const ir::Plan& child) { return expand(child); });
    if (scan->graph) return plan;
    const Pattern asked = ir::rules::patternOf(*scan);
    if (const auto* predicate = std::get_if<Term>(&asked[1]);
        predicate && !predicate->view().isIri())
      return ir::nothing(plan.schema());
    Pattern stored = asked;
    for (ir::Operand& operand : stored) {
      if (const auto* term = std::get_if<Term>(&operand)) operand = representativeOf(*term);
    }
    std::vector<ir::Plan> inputs;
    for (size_t position = 0; position < stored.size(); ++position) {
      if (std::holds_alternative<Term>(asked[position]) || !mayBeMerged(stored, position)) continue;
      stored[position] = ir::freshName("kept");
      const bool onlyIris = position == 1 && closure_.auxiliaries == Auxiliaries::Dropped;
      inputs.push_back(membersOf(stored[position], asked[position], onlyIris));
    }
    inputs.insert(inputs.begin(), ir::rules::scanOf(stored));
    return ir::project(ir::join(inputs), plan.schema().names());
  }

 private:
  Term representativeOf(const Term& term) const {
    const rt::TermId id = terms_.find(term.text());
    if (id == rt::TermId::Unbound) return term;
    const rt::Pairs links = groups_.pairs(rt::Side::Object, id);
    return links.empty() ? term : Term::fromText(std::string(terms_.text(links[0].value)));
  }

  /// A variable predicate is always joined, which also hides `standsFor` from it.
  bool mayBeMerged(const Pattern& stored, size_t position) const {
    const auto* predicate = std::get_if<Term>(&stored[1]);
    return !predicate || closure_.mergedEnds.contains(
                             {*predicate, position == 0 ? rt::Side::Subject : rt::Side::Object});
  }

  static ir::Plan membersOf(const ir::Operand& kept, const ir::Operand& member, bool onlyIris) {
    if (!onlyIris) return ir::rules::scanOf({kept, standsFor(), member});
    const auto* named = std::get_if<ir::Var>(&member);
    const ir::Var name = named ? *named : ir::freshName("p");
    return ir::filter(ir::rules::scanOf({kept, standsFor(), name}),
                      ir::call(Function::IsIri, {ir::column(name)}));
  }

  const Closure& closure_;
  const rt::Dictionary& terms_;
  rt::Partition groups_;
};

Merge mergeIn(const std::vector<ir::Scan>& scans) {
  Merge graphs;
  for (const ir::Scan& scan : scans)
    graphs.insert(scan.graph ? std::optional(std::get<Term>(*scan.graph)) : std::nullopt);
  return graphs;
}

void addScopes(const ir::Plan& plan, Scopes& scopes) {
  if (const std::vector<ir::Scan> scans = ir::rdfs::mergedScansOf(plan); !scans.empty()) {
    const Merge merge = mergeIn(scans);
    if (std::ranges::count(scopes.merges, merge) == 0) scopes.merges.push_back(merge);
    return;
  }
  for (const ir::Plan& child : ir::childrenOf(plan.node())) addScopes(child, scopes);
  const auto* scan = plan.getIf<ir::Scan>();
  if (!scan || !scan->graph) return;
  const auto* name = std::get_if<Term>(&*scan->graph);
  if (name && isOwlHelper(name->text())) {
    throw Error({.message = "optimised IR that reads a merge of graphs cannot run under OWL 2 RL",
                 .help = "use the IR of `--stage ir`"});
  }
  if (name) scopes.named.insert(*name);
  scopes.hasAllNamed |= name == nullptr;
}

/// Reads what `closeScopes` has written.
struct ScopeReader {
  ir::Plan rewritten(const ir::Plan& plan) const {
    if (const std::vector<ir::Scan> scans = ir::rdfs::mergedScansOf(plan); !scans.empty()) {
      ir::Scan scan = scans.front();
      scan.graph =
          nameOfMerge(std::ranges::find(scopes.merges, mergeIn(scans)) - scopes.merges.begin());
      // A merge has each solution once, whichever positions it ignores.
      return ir::distinct(matches(scan));
    }
    if (const auto* graphs = plan.getIf<ir::Graphs>()) return outsideMerges(plan, graphs->column);
    const auto* scan = plan.getIf<ir::Scan>();
    if (!scan)
      return ir::mapChildren(plan, [&](const ir::Plan& child) { return rewritten(child); });
    if (!scan->graph) return scopes.hasDefault ? matches(*scan) : plan;
    ir::Scan named = *scan;
    if (std::holds_alternative<ir::Ignored>(*named.graph)) named.graph = ir::freshName("g");
    const auto* graph = std::get_if<ir::Var>(&*named.graph);
    return ir::project(graph ? outsideMerges(matches(named), *graph) : matches(named),
                       plan.schema().names());
  }

  ir::Plan outsideMerges(ir::Plan rows, const ir::Var& graph) const {
    for (size_t number = 0; number < scopes.merges.size(); ++number)
      rows = ir::filter(rows, differs(ir::column(graph), nameOfMerge(number)));
    return rows;
  }

  ir::Plan matches(ir::Scan scan) const {
    ir::Plan asked(scan);
    if (!haveEquals) return asked;
    if (std::holds_alternative<ir::Ignored>(scan.predicate)) scan.predicate = ir::freshName("p");
    std::vector<ir::Plan> inputs;
    for (ir::Operand* end : {&scan.subject, &scan.object}) {
      const ir::Var kept = ir::freshName("kept");
      inputs.emplace_back(ir::Scan{kept, standsFor(), std::exchange(*end, kept), scan.graph});
    }
    inputs.insert(inputs.begin(), ir::Plan(scan));
    const ir::Plan rows =
        ir::filter(ir::join(inputs), differs(ir::valueOf(scan.predicate), standsFor()));
    return ir::project(rows, asked.schema().names());
  }

  static ir::Expr differs(const ir::Expr& cell, const Term& term) {
    return ir::negation(ir::sameTerm(cell, ir::constant(term)));
  }

  const Scopes& scopes;
  bool haveEquals;
};

}  // namespace

ir::Query expanded(ir::Query query, const Closure& closure) {
  // The IR that `explain` prints is expanded already.
  if (ir::termsOf(query.plan).contains(standsFor())) return query;
  query = onClosedScopes(std::move(query), closure.scopes, closure.scopesHaveEquals);
  if (!closure.mergedEnds.empty()) query.plan = Expander(closure).expand(query.plan);
  return query;
}

Scopes scopesOf(const ir::Query& query) {
  Scopes scopes;
  addScopes(query.plan, scopes);
  return scopes;
}

ir::Query onClosedScopes(ir::Query query, const Scopes& scopes, bool haveEquals) {
  query.plan = ScopeReader{scopes, haveEquals}.rewritten(query.plan);
  return query;
}

void refuseWithoutJit(std::string_view what) {
  throw Error({.message = fmt::format("`--entail owl2-rl` is not supported for {}", what),
               .help = "write the entailed graph to a file with `trivium query --entail owl2-rl -e "
                       "'CONSTRUCT WHERE { ?s ?p ?o }'`, and query that"},
              Failure::Usage);
}

}  // namespace trivium::owl
