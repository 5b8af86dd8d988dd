#pragma once

#include <functional>

#include "tools/console/arguments.h"
#include "tools/console/destination.h"
#include "trivium/query.h"

namespace trivium::cli {

/// Reads the data that the arguments name, and shows how that goes.
std::unique_ptr<Database> openData(const Arguments& arguments);

/// One query from its data to its output, in `trivium` or in an executable.
class Job {
 public:
  /// Opens the output, and then the data. The arguments must outlive this.
  explicit Job(const Arguments& arguments);

  Database& database() { return *database_; }
  const Destination& destination() const { return destination_; }

  /// Of a Query or an ExecutableQuery.
  template <class AnyQuery>
  void answer(AnyQuery& query) {
    const uint64_t rows = writeResult([&](const WriteOptions& options, RunControl& control) {
      return query.run(options, &control);
    });
    warn(query.runWarnings());
    finish(query.timings(), rows);
  }

  /// Puts the output in place, and prints the statistics if they are asked for.
  void finish(const Timings& timings, uint64_t rows);

 private:
  uint64_t writeResult(const std::function<uint64_t(const WriteOptions&, RunControl&)>& run) const;
  static void warn(const std::vector<Diagnostic>& warnings);

  const Arguments& arguments_;
  Destination destination_;
  std::unique_ptr<Database> database_;
  double loadSeconds_ = 0;
};

}  // namespace trivium::cli
