#include "driver/entail/owl/closure.h"

#include "codegen/jit.h"
#include "driver/entail/owl/cell_collector.h"
#include "driver/entail/owl/inconsistency.h"
#include "driver/entail/owl/reasoner.h"
#include "driver/query/data_statistics.h"
#include "driver/query/planning.h"
#include "runtime/exec/execution.h"

namespace trivium::owl {
namespace {

std::set<std::pair<Term, rt::Side>> mergedEndsOf(WorkingGraph& graph) {
  std::set<std::pair<Term, rt::Side>> ends;
  const EqualTerms& equal = graph.equalTerms();
  for (const rt::Partition& partition : graph.data()->partitionsOf({})) {
    bool atSubject = false, atObject = false;
    for (const rt::Pair pair : partition.pairs(rt::Side::Subject)) {
      atSubject |= !equal.isAlone(pair.key);
      atObject |= !equal.isAlone(pair.value);
    }
    if (atSubject) ends.emplace(graph.termOf(partition.predicate), rt::Side::Subject);
    if (atObject) ends.emplace(graph.termOf(partition.predicate), rt::Side::Object);
  }
  return ends;
}

std::vector<Diagnostic> inferAndCheck(WorkingGraph& graph) {
  std::vector<Constraint> constraints;
  for (const Clause& clause : reason(profileClauses(), graph)) {
    constraints.push_back({std::string(shortNameOf(clause)), clause.body, [&graph, clause] {
                             const ir::Query query = firstMatchesOf(clause);
                             return std::pair(graph.rowsOf(query), query.plan.schema().names());
                           }});
  }
  return inconsistenciesIn(graph, constraints);
}

}  // namespace

std::shared_ptr<const Closure> closureOf(const rt::Dataset& stated, const Scopes& scopes,
                                         const QueryOptions& options, unsigned threads,
                                         codegen::Jit& jit, RunControl& control,
                                         Auxiliaries auxiliaries) {
  rt::ThreadPool pool(threads);
  const auto run = [&](const ir::Query& query, const rt::Dataset& data) {
    const DataStatistics statistics(data);
    const auto code = jit.compile(
        planned(optimized(query, statistics, options), statistics, options), options.tier);
    CellCollector rows;
    rt::Execution(code->manifest(), *code, data, pool, rows, control).run();
    control.forgetResultRows();
    return std::move(rows.cells);
  };
  WorkingGraph graph(stated, vocabulary(), pool, run);
  Closure closure{stated.layers(), stated.dictionary().size(), graph.data()};
  closure.inconsistencies = inferAndCheck(graph);
  closure.auxiliaries = auxiliaries;
  if (auxiliaries == Auxiliaries::Dropped) graph.dropAuxiliaryTriples();
  closure.mergedEnds = mergedEndsOf(graph);
  if (!closure.mergedEnds.empty()) graph.listGroups();
  closure.scopes = scopes;
  closure.scopesHaveEquals = closeScopes(stated, scopes, {vocabulary(), run, inferAndCheck}, pool,
                                         *graph.data(), closure.inconsistencies);
  return std::make_shared<const Closure>(std::move(closure));
}

}  // namespace trivium::owl
