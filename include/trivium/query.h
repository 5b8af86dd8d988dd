#pragma once

#include <memory>
#include <string>
#include <vector>

#include "trivium/database.h"
#include "trivium/table.h"

namespace trivium {

struct Marginal;

/// What a query has cost since it was last bound.
struct Timings {
  double parseSeconds = 0;
  double planSeconds = 0;
  /// Before the run. Compiling a hot pipeline again happens during it, and counts there.
  double compileSeconds = 0;
  double runSeconds = 0;
  /// To other servers, and the calls of an API that needed none of their own.
  uint64_t requests = 0;
  uint64_t cacheHits = 0;
};

/// A prepared query, for one thread at a time. It keeps its database alive. The database remembers
/// plans and code, so a query that differs from earlier ones only in its constants starts at once.
class Query {
 public:
  /// Throws QueryError if the text has a mistake. Parameters may still lack their values.
  Query(const Database& database, const Source& source, QueryOptions options = {});
  /// Nothing unless it needs no parsing and no planning, and the last run of its like took at most
  /// so long.
  static std::optional<Query> ifReady(const Database& database, const Source& source,
                                      QueryOptions options, double seconds);
  Query(Query&&) noexcept;
  Query& operator=(Query&&) noexcept;
  ~Query();

  /// Gives `?name` or `$name` a value, an IRI or a literal, for the runs to come.
  Query& bind(const std::string& name, const Term& value);

  ResultForm form() const;
  std::vector<Diagnostic> warnings() const;
  /// Those of the last run, such as calls of SERVICE that failed.
  std::vector<Diagnostic> runWarnings() const;
  /// Likely reasons for an empty result.
  std::vector<Diagnostic> hints() const;
  Timings timings() const;

  // A `control` serves one run, which another thread can cancel through it.

  /// The whole result.
  Table run(RunControl* control = nullptr);
  /// Hands on the result while it is found, in tables of `rowsAtOnce` rows, and the rest in a last
  /// one. `take` is called by one thread at a time, and may throw. Returns the number of rows.
  uint64_t stream(const std::function<void(Table)>& take, size_t rowsAtOnce = size_t{1} << 16,
                  RunControl* control = nullptr);
  /// Writes the result as text while it is found. Returns the number of rows or triples.
  uint64_t run(const WriteOptions& options, RunControl* control = nullptr);
  std::string explain(const ExplainOptions& options = {}, RunControl* control = nullptr);
  /// The same. If an analysis has its plan and then meets a limit or is interrupted, `takePartial`
  /// is given that plan with the figures so far, before this throws.
  std::string explain(const ExplainOptions& options, RunControl* control,
                      const std::function<void(const std::string&)>& takePartial);

 private:
  friend Query marginalOf(const Database& database, const std::optional<Source>& query,
                          QueryOptions options, const Marginal& marginal);

  struct Prepared;
  explicit Query(std::unique_ptr<Prepared> prepared);

  std::unique_ptr<Prepared> prepared_;
};

/// Makes every check that needs no data. Throws QueryError, or returns the warnings.
std::vector<Diagnostic> check(const Source& source, const QueryOptions& options = {});

}  // namespace trivium
