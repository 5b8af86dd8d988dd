#pragma once

#include "driver/datalog/run.h"
#include "driver/program/strata.h"
#include "support/control/checkpoint.h"

namespace trivium {

struct DatalogProgram::Prepared {
  /// Checks and lowers the pieces.
  void prepare(const Source* question);
  /// Throws UsageError if there is none.
  frontend::datalog::RelationId relationNamed(std::string_view name) const;
  /// Likewise, and if it is no output.
  const frontend::datalog::Relation& outputNamed(std::string_view name) const;
  /// They refer to `facts`.
  datalog::GivenRows rowsIn(const DatalogFacts& facts) const;

  /// One run on the JIT, with relations of its own.
  struct Running {
    Running(const Prepared& program, RunControl* given);
    /// The facts must be loaded.
    void evaluate(const StrataRun::Inspector& inspect = {});

    RunControl unwatched;
    RunControl& control;
    Checkpoints checkpoints{control};
    StrataRun strata;
    datalog::Run run;
  };

  std::vector<Source> pieces;
  DatalogOptions options;
  QueryOptions planning;
  /// It has no data, only the threads and the code of the runs.
  std::shared_ptr<DatabaseState> engine = std::make_shared<DatabaseState>(nullptr, options.threads);
  frontend::datalog::Program checked;
  frontend::datalog::LoweredProgram lowered;
  double parseSeconds = 0;
};

}  // namespace trivium
