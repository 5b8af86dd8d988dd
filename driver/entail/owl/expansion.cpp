#include "driver/entail/owl/expansion.h"

#include <fmt/core.h>

#include "driver/entail/owl/profile.h"
#include "driver/query/data_statistics.h"
#include "ir/build.h"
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

}  // namespace

ir::Query expanded(ir::Query query, const Closure& closure) {
  // The IR that `explain` prints is expanded already.
  if (!closure.mergedEnds.empty() && !ir::termsOf(query.plan).contains(standsFor()))
    query.plan = Expander(closure).expand(query.plan);
  return query;
}

void refuseNamedGraphs(const ir::Query& query, const rt::Dataset& data) {
  ir::forEachPlan(query.plan, [&](const ir::Plan& part) {
    const auto* scan = part.getIf<ir::Scan>();
    if (!scan || !scan->graph ||
        DataStatistics(data).isCertainlyEmpty({"s", "p", "o", scan->graph}))
      return;
    throw Error({.message =
                     "`--entail owl2-rl` covers only the default graph, and this query reads "
                     "a named one",
                 .help = "load the triples into the default graph, or use `--entail rdfs`"});
  });
}

void refuseWithoutJit(std::string_view what) {
  throw Error({.message = fmt::format("`--entail owl2-rl` is not supported for {}", what),
               .help = "write the entailed graph to a file with `trivium query --entail owl2-rl -e "
                       "'CONSTRUCT WHERE { ?s ?p ?o }'`, and query that"},
              Failure::Usage);
}

}  // namespace trivium::owl
