#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <set>
#include <vector>

#include "runtime/exec/interface.h"
#include "runtime/exec/profile.h"
#include "runtime/exec/readable_values.h"
#include "runtime/exec/rows/path_pool.h"
#include "runtime/exec/scheduler.h"
#include "runtime/exec/state.h"
#include "runtime/exec/tables/term_ranks.h"
#include "runtime/store/dataset.h"
#include "runtime/values/evaluator.h"
#include "runtime/write/result_sink.h"

namespace trivium::rt {

class Services;

/// What one thread needs to run generated code.
class Worker {
 public:
  Worker(Execution& execution, EvaluationContext& context, unsigned thread)
      : execution(execution), thread(thread), evaluator(context) {}

  Execution& execution;
  const unsigned thread;
  Evaluator evaluator;
  std::vector<void*> own;
  Frame frame{};
  uint64_t comparisonsOfTexts = 0;
  std::vector<uint64_t> tallies;
  std::vector<Profile::OfOperator> operators;
  std::set<ResourceId> warnings;
};

/// One run of a compiled query.
class Execution {
 public:
  /// A query that makes external calls needs `services`, which serve no other run.
  Execution(const Manifest& manifest, Code& code, const Dataset& data, ThreadPool& pool,
            ResultSink& sink, RunControl& control, Services* services = nullptr);

  /// Returns the number of rows that went to the sink.
  uint64_t run();
  /// Runs code that was generated to be analysed, and has so many operators.
  void analyze(size_t operators);
  /// After `analyze`. If that threw, this has what happened until then.
  Profile takeProfile();
  /// Those that the run has raised, each once.
  std::vector<Diagnostic> warnings() const;

  void runPipeline(uint32_t pipeline);
  /// Runs pipelines none of which reads what another writes. It may reorder `tasks`.
  void runSideBySide(std::span<Scheduler::Task*> tasks);
  /// See Scheduler::sample.
  double sample(uint32_t pipeline, double share);
  /// Builds the indexes that the pipeline reads.
  void prepareFor(uint32_t pipeline);
  /// Returns the rows that a member of a fixpoint gained.
  uint64_t finish(ResourceId id);
  void reset(ResourceId id);
  /// For a message, if a member of a fixpoint meets a limit.
  const char* activityOf(ResourceId member) const { return growth_[member].activity; }
  /// Of a member, a Carried, or the Delta of one.
  uint64_t rowsOf(ResourceId id) const;
  /// Those that it gained when it was last finished.
  uint64_t newRowsOf(ResourceId member) const { return growth_[member].newRows; }

  /// Whether the running pipeline must keep to one thread.
  bool runsInOrder() const { return runsInOrder_; }

  const Dataset& data() const { return data_; }
  ThreadPool& pool() { return pool_; }
  unsigned threads() const { return pool_.size(); }
  /// Of a resource whose readers see a table.
  ColumnSpan tableOf(ResourceId id) { return *static_cast<const ColumnSpan*>(state(id).shared()); }
  ResultSink& sink() { return sink_; }
  QueryTerms& terms() { return terms_; }
  const ReadableValues& readableValues() const { return readableValues_; }
  EvaluationContext& context() { return context_; }
  Services& services() { return *services_; }
  PathPool& paths() { return paths_; }
  TermRanks& ranks() { return ranks_; }
  Worker& worker(unsigned thread) { return workers_[thread]; }
  Evaluator& evaluator(unsigned thread) { return workers_[thread].evaluator; }
  Code& code() { return code_; }
  const PipelineTraits& traitsOf(uint32_t pipeline) const { return manifest_.pipelines[pipeline]; }
  const Resource& resource(ResourceId id) const { return manifest_.resources[id]; }
  State& state(ResourceId id) { return *states_[id]; }
  RunControl& control() { return control_; }

 private:
  /// Of a resource, since it was reset.
  struct Growth {
    uint64_t rounds = 0;
    uint64_t rows = 0, newRows = 0;
    const char* activity = "computing a fixpoint in rounds";
  };

  void makeStates();
  void runAlone(Scheduler::Task& task);
  void sampleMemory();

  const Manifest& manifest_;
  Code& code_;
  const Dataset& data_;
  ThreadPool& pool_;
  ResultSink& sink_;
  RunControl& control_;
  Services* services_;
  QueryTerms terms_;
  ReadableValues readableValues_;
  EvaluationContext context_;
  PathPool paths_;
  TermRanks ranks_;
  std::deque<Worker> workers_;
  std::vector<Value> constants_;
  std::vector<std::unique_ptr<State>> states_;
  std::vector<const void*> shared_;
  Scheduler scheduler_;
  std::vector<Growth> growth_;
  std::optional<Profile> profile_;
  bool runsInOrder_ = false;
};

}  // namespace trivium::rt
