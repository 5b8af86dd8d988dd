#include "frontend/sparql/given_dataset.h"

#include <algorithm>

namespace trivium::frontend::sparql {
namespace {

void useDataset(RecursiveQuery& whole, const std::vector<From>& given, const Reporter& reporter) {
  const auto replaceIn = [&](Query& query) {
    for (const From& from : query.dataset) {
      if (std::ranges::any_of(whole.clauses,
                              [&](const Clause& each) { return each.graph.term == from.graph; })) {
        reporter.fail(from.span,
                      "the request's dataset would replace this FROM of a recursive graph",
                      "read the graph with GRAPH, or name the dataset in the query alone");
      }
    }
    query.dataset = given;
  };
  for (Clause& clause : whole.clauses) replaceIn(clause.body);
  replaceIn(whole.query);
}

}  // namespace

void useDataset(Request& request, const GraphChoice& graphs, const Reporter& reporter) {
  std::vector<From> given;
  given.reserve(graphs.merged.size() + graphs.named.size());
  for (const std::string& iri : graphs.merged) given.push_back({Term::iri(iri), false});
  for (const std::string& iri : graphs.named) given.push_back({Term::iri(iri), true});
  if (auto* query = std::get_if<RecursiveQuery>(&request))
    return useDataset(*query, given, reporter);
  for (Operation& operation : std::get<Update>(request).operations) {
    auto* modify = std::get_if<Modify>(&operation);
    if (!modify || !modify->where) continue;
    if (const std::vector<From>& own = modify->where->query.dataset; !own.empty())
      reporter.fail(own.front().span,
                    "USING and WITH cannot be combined with the request's dataset");
    useDataset(*modify->where, given, reporter);
  }
}

}  // namespace trivium::frontend::sparql
