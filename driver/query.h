#pragma once

#include <memory>
#include <string>
#include <vector>

#include "driver/database.h"
#include "driver/options.h"
#include "support/run_control.h"
#include "support/source.h"

namespace trivium {

namespace frontend {
struct Lowered;
}
namespace rt {
class ResultSink;
}

/// What a query has cost so far.
struct Timings {
  double parseSeconds = 0;
  double planSeconds = 0;
  /// Before the run. Compiling a hot pipeline again happens during it, and counts there.
  double compileSeconds = 0;
  double runSeconds = 0;
};

/// A query on a database, which must outlive it. Each stage is worked out when first needed.
class Query {
 public:
  /// Throws Error if the text has a mistake.
  Query(Database& database, const Source& source, QueryOptions options = {});
  ~Query();

  const std::vector<Diagnostic>& warnings() const;
  /// Likely reasons for an empty result.
  std::vector<Diagnostic> hints() const;
  const Timings& timings() const;

  // A `control` serves one run.

  std::string explain(const ExplainOptions& options, RunControl* control = nullptr);
  /// Returns the number of rows or triples in the result.
  uint64_t run(const WriteOptions& options, RunControl* control = nullptr);

 private:
  friend class Updater;

  /// For the WHERE of an update.
  Query(Database& database, frontend::Lowered lowered, QueryOptions options);
  uint64_t run(rt::ResultSink& sink, RunControl* control = nullptr);

  class Stages;
  std::unique_ptr<Stages> stages_;
};

/// Makes every check that needs no data. Throws Error, or returns the warnings.
std::vector<Diagnostic> check(const Source& source, const QueryOptions& options = {});

}  // namespace trivium
