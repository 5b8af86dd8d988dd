#include "frontend/trial/kept.h"

#include "frontend/common/names.h"
#include "frontend/trial/lower.h"
#include "frontend/trial/operators.h"
#include "support/vocabulary.h"

namespace trivium::frontend::trial {
namespace {

using QuadColumns = std::array<Var, 4>;

const QuadColumns kInserted = {"s", "p", "o", "graph"};
const QuadColumns kDeleted = {"old_s", "old_p", "old_o", "old_graph"};

Term property(const std::string& local) { return Term::iri(std::string(kRdfpNamespace) + local); }

Plan into(const Term& graph, const Plan& triples) {
  return ir::extend(without(triples, kStored.word), kInserted[3], ir::constant(graph));
}

/// The mapping to RDF, less the triples that have a node of it as their predicate.
Plan described(const Plan& relation) {
  const Expr predicate = ir::call(Function::Str, {ir::column(kStored.triple[1])});
  return ir::filter(
      lowerRdfMapping(relation),
      negation(ir::call(Function::StrStarts, {predicate, stringConstant("urn:rdfp:")})));
}

Plan quadsFor(const Plan& relation, const KeptGraphs& graphs) {
  const Expr isRdf = ir::allOf({ir::call(Function::IsNode, {ir::column(kStored.triple[0])}),
                                ir::call(Function::IsIri, {ir::column(kStored.triple[1])})});
  return ir::share(relation, [&](const Plan& rows) {
    const Plan triples = without(rows, kStored.word);
    std::vector<Plan> parts = {
        into(graphs.triples, ir::filter(triples, isRdf)),
        into(graphs.others, described(ir::filter(triples, negation(isRdf))))};
    if (rows.schema().has(kStored.word)) parts.push_back(into(graphs.provenance, described(rows)));
    return ir::unionOf(parts);
  });
}

QuadTemplate templateFrom(size_t first) {
  return {{OutputNumber{first}, OutputNumber{first + 1}, OutputNumber{first + 2}},
          OutputNumber{first + 3}};
}

Plan triplesDescribedIn(const Term& graph, const Var& node) {
  return ir::join({Plan(ir::Scan{node, property("subject"), kStored.triple[0], graph}),
                   Plan(ir::Scan{node, property("predicate"), kStored.triple[1], graph}),
                   Plan(ir::Scan{node, property("object"), kStored.triple[2], graph})});
}

/// Each described triple with its word, which is put together a term at a time.
Plan wordsIn(const Term& graph) {
  const Var node = ir::freshName("node"), length = ir::freshName("length");
  const Var member = ir::freshName("member"), term = ir::freshName("term");
  const Expr termsSoFar = ir::call(Function::PathLength, {ir::column(kStored.word)});
  const Expr next = ir::call(
      Function::Concat, {stringConstant(std::string(rdf::kNamespace) + '_'),
                         ir::call(Function::Str, {ir::call(Function::Successor, {termsSoFar})})});
  const Plan lengths(ir::Scan{node, property("length"), length, graph});
  const Plan starts =
      ir::fixpoint(ir::extend(lengths, kStored.word, pathOf({})), [&](const Plan& soFar) {
        const Plan asking = ir::filter(
            ir::extend(soFar, member, ir::call(Function::Iri, {next, stringConstant("")})),
            isBound(member));
        return ir::select(ir::join({asking, Plan(ir::Scan{node, member, term, graph})}),
                          {{node, ir::column(node)},
                           {length, ir::column(length)},
                           {kStored.word, pathOf({ir::column(kStored.word), ir::column(term)})}});
      });
  const Plan words =
      ir::filter(starts, ir::call(Function::Equal, {termsSoFar, ir::column(length)}));
  return without(without(ir::join({words, triplesDescribedIn(graph, node)}), node), length);
}

}  // namespace

LoweredUpdate lowerUpdate(const Program& program) {
  LoweredUpdate update{.operations = {Modification()}};
  const auto setWhetherExists = [&](const Term& graph, bool exists) {
    using enum GraphCommand::Verb;
    update.operations.emplace_back(
        GraphCommand{.verb = exists ? Create : Drop, .isSilent = true, .target = graph});
  };
  std::vector<Plan> rows;
  for (const auto& [name, relation] : program.stored) {
    const KeptGraphs graphs(name);
    for (const Term& graph : {graphs.triples, graphs.others, graphs.provenance}) {
      rows.push_back(ir::extend(Plan(ir::Scan{kDeleted[0], kDeleted[1], kDeleted[2], graph}),
                                kDeleted[3], ir::constant(graph)));
    }
    if (relation)
      rows.push_back(quadsFor(lower({program.definitions, *relation}, false).plan, graphs));
    if (!relation) setWhetherExists(graphs.others, false);
    setWhetherExists(graphs.triples, relation.has_value());
    setWhetherExists(graphs.provenance, relation && program.definitions[*relation].hasProvenance);
  }
  ir::Query where{ir::unionOf(rows)};
  for (const QuadColumns& columns : {kDeleted, kInserted}) {
    for (const Var& name : columns) where.outputs.push_back({name, name});
  }
  update.operations.front() = Modification{.where = where,
                                           .deleted = {templateFrom(0)},
                                           .inserted = {templateFrom(kDeleted.size())},
                                           .mentions = program.mentions()};
  return update;
}

Plan readKept(const std::string& name, bool buildsWords) {
  const KeptGraphs graphs(name);
  const auto& [subject, predicate, object] = kStored.triple;
  const Var node = ir::freshName("node");
  Plan triples =
      ir::distinct(ir::unionOf({Plan(ir::Scan{subject, predicate, object, graphs.triples}),
                                without(triplesDescribedIn(graphs.others, node), node)}));
  if (!buildsWords) return triples;
  // An update in SPARQL may have changed one graph and not the other.
  const Plan undescribed =
      matching(ir::ApplyKind::Anti, triples, triplesDescribedIn(graphs.provenance, node));
  return withLeastPath(ir::unionOf({ir::join({triples, wordsIn(graphs.provenance)}),
                                    ir::extend(undescribed, kStored.word, pathOf({}))}),
                       kStored.word);
}

}  // namespace trivium::frontend::trial
