#include "driver/entail/owl/closure.h"

#include <mutex>

#include "codegen/jit.h"
#include "driver/entail/owl/inconsistency.h"
#include "driver/entail/owl/reasoner.h"
#include "driver/query/data_statistics.h"
#include "driver/query/planning.h"
#include "driver/results/result_terms.h"
#include "runtime/exec/execution.h"

namespace trivium::owl {
namespace {

class CellCollector final : public rt::ResultSink {
 public:
  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned /*threads*/) override {
    terms_.emplace(columns, terms);
    width_ = columns.size();
  }
  void consume(unsigned /*thread*/, rt::ColumnSpan rows) override {
    const std::lock_guard lock(mutex_);
    for (size_t row = 0; row < rows.count; ++row) {
      for (size_t column = 0; column < width_; ++column)
        cells.push_back(terms_->at(rows.from(row), column));
    }
  }
  void finish() override {}

  std::vector<rt::TermId> cells;

 private:
  std::optional<ResultTerms> terms_;
  size_t width_ = 0;
  std::mutex mutex_;
};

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

}  // namespace

std::shared_ptr<const Closure> closureOf(const rt::Dataset& stated, const QueryOptions& options,
                                         unsigned threads, codegen::Jit& jit, RunControl& control,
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
  closure.inconsistencies = inconsistenciesIn(graph, reason(profileClauses(), graph));
  closure.auxiliaries = auxiliaries;
  if (auxiliaries == Auxiliaries::Dropped) graph.dropAuxiliaryTriples();
  closure.mergedEnds = mergedEndsOf(graph);
  if (!closure.mergedEnds.empty()) graph.listGroups();
  return std::make_shared<const Closure>(std::move(closure));
}

}  // namespace trivium::owl
