#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trivium/query.h"

namespace trivium {

struct DatalogOptions {
  /// If absent, the program's pragma tells, and otherwise it is the current folder.
  std::optional<std::string> factFolder;
  /// Likewise. It must exist. `-` prints all outputs.
  std::optional<std::string> outputFolder;
  std::vector<std::string> includeFolders;
  /// Each holds definitions with spaces between them, such as `A=7 B`.
  std::vector<std::string> macros;
  bool preprocesses = true;
  /// Lets a head take values of any type of the right kind.
  bool isLegacy = false;
  /// If absent, all available cores.
  std::optional<unsigned> threads;
};

/// What a run of a program has cost and given.
struct DatalogReport {
  double loadSeconds = 0;
  Timings timings;
  /// Of all relations that are written or whose size is printed.
  uint64_t rows = 0;
};

/// A program in Soufflé's dialect of Datalog, for one thread at a time.
class DatalogProgram {
 public:
  using Print = std::function<void(std::string_view)>;

  /// The source's name is the path that its includes are relative to. Of `planning`, only what says
  /// how to run counts. Throws QueryError if the text has a mistake.
  explicit DatalogProgram(const Source& source, DatalogOptions options = {},
                          QueryOptions planning = {});
  DatalogProgram(DatalogProgram&&) noexcept;
  DatalogProgram& operator=(DatalogProgram&&) noexcept;
  ~DatalogProgram();

  std::vector<Diagnostic> warnings() const;

  /// Reads the facts, and writes the outputs. No file is replaced until all are whole. `print`
  /// takes what is meant for standard output. Throws DataError for a file, and QueryError for a
  /// rule that fails, as by dividing by zero.
  DatalogReport run(const Print& print, RunControl* control = nullptr) const;
  /// Shows each stratum as text, and writes no output. A plan depends on the rows that earlier
  /// strata give, so for any stage but the first this runs the program.
  void explain(const ExplainOptions& options, const Print& print,
               RunControl* control = nullptr) const;

 private:
  struct Prepared;
  std::unique_ptr<Prepared> prepared_;
};

}  // namespace trivium
