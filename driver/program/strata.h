#pragma once

#include <functional>
#include <memory>

#include "driver/database/database_state.h"
#include "driver/program/turns.h"
#include "trivium/query.h"

namespace trivium {

class Stages;

/// With the strata that get a turn each.
ir::Program asItRuns(const ir::Program& program, const QueryOptions& options);
std::vector<Turn> turnsOf(const ir::Program& program);

/// Runs the strata of a program in turn, each as a query on what those before it have left.
class StrataRun {
 public:
  /// Is given each stratum when its turn has come, before it runs.
  using Inspector = std::function<void(const ir::Stratum& stratum, Stages& stages)>;

  /// It uses the threads of `like`, and the code that other runs have left there.
  StrataRun(const DatabaseState& like, QueryOptions options);

  /// Its relations must hold the inputs before `run`, and hold the outputs afterwards. Its
  /// dictionary has the terms of both.
  rt::Dataset& data() { return *database_.alone(); }
  /// The same, for whoever outlives this.
  std::shared_ptr<rt::Dataset> sharedData() { return database_.alone(); }
  unsigned threads() const { return database_.threads; }

  void run(const ir::Program& program, RunControl& control, const Inspector& inspect = {});
  const Timings& timings() const { return timings_; }

 private:
  ir::Query withoutEmptyReads(ir::Query query);
  void runStratum(const ir::Stratum& stratum, rt::ResultSink& sink, RunControl& control,
                  const Inspector& inspect);

  DatabaseState database_;
  QueryOptions options_;
  Timings timings_;
};

}  // namespace trivium
