#pragma once

// All of a run of a Datalog program but its strata. The JIT and executables share it.

#include <map>

#include "driver/datalog/values.h"
#include "frontend/datalog/lower/lower.h"
#include "runtime/store/dataset.h"
#include "trivium/datalog.h"

namespace trivium::datalog {

/// By relation: adds the rows that take the place of its files.
using GivenRows = std::map<checked::RelationId, std::function<void(ValueMaker&, RowWords&)>>;

/// It needs neither the rules of `program` nor the IR of `lowered`.
struct Run {
  /// Throws DataError.
  void load(const GivenRows& given = {}) const;
  /// A rule that fails in `strata` becomes a QueryError with its place.
  void evaluate(const std::function<void()>& strata) const;
  /// Loads, evaluates, and writes the outputs.
  DatalogReport onFiles(const std::function<Timings()>& strata,
                        const DatalogProgram::Print& print) const;

  const checked::Program& program;
  const checked::LoweredProgram& lowered;
  const DatalogOptions& options;
  rt::Dataset& data;
  unsigned threads;
};

}  // namespace trivium::datalog
