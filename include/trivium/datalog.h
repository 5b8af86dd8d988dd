#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trivium/compile.h"
#include "trivium/datalog_model.h"
#include "trivium/proof.h"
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
  /// If not, an `.input` that would read it is a mistake.
  bool mayReadStandardInput = true;
};

/// What a run of a program has cost and given.
struct DatalogReport {
  double loadSeconds = 0;
  Timings timings;
  /// Of all relations that are written or whose size is printed.
  uint64_t rows = 0;
};

/// A program in Soufflé's dialect of Datalog. It keeps the code of its runs, and any thread may
/// start one.
class DatalogProgram {
 public:
  using Print = std::function<void(std::string_view)>;
  /// The one output of a question.
  static constexpr std::string_view kAnswer = "answer?";

  /// The source's name is the path that its includes are relative to. Of `planning`, only what says
  /// how to run counts. Throws QueryError if the text has a mistake.
  explicit DatalogProgram(const Source& source, DatalogOptions options = {},
                          QueryOptions planning = {});
  DatalogProgram(const DatalogProgram&) = default;
  DatalogProgram& operator=(const DatalogProgram&) = default;
  DatalogProgram(DatalogProgram&&) noexcept;
  DatalogProgram& operator=(DatalogProgram&&) noexcept;
  ~DatalogProgram();

  /// Reads the pieces in order, as one program.
  static DatalogProgram ofPieces(std::vector<Source> pieces, DatalogOptions options = {},
                                 QueryOptions planning = {});
  /// The same rules, with kAnswer in place of their outputs. The question is the body of a rule,
  /// such as `path(1, x), x < 9`, and the answer has a column for each variable outside aggregates.
  DatalogProgram asking(const Source& question) const;

  std::vector<Diagnostic> warnings() const;
  /// All but those that are inlined.
  std::vector<DatalogRelation> relations() const;

  /// Reads the facts, and writes the outputs. No file is replaced until all are whole. `print`
  /// takes what is meant for standard output. Throws DataError for a file, and QueryError for a
  /// rule that fails, as by dividing by zero.
  DatalogReport run(const Print& print, RunControl* control = nullptr) const;
  /// The same in memory: it writes nothing, and a table takes the place of the files of the
  /// `.input` that it is named for. Throws DataError for a cell that does not fit its column.
  DatalogModel evaluate(const DatalogFacts& facts = {}, RunControl* control = nullptr) const;
  /// Like `evaluate`, for a model whose facts can be changed.
  LiveDatalogModel live(const DatalogFacts& facts = {}, RunControl* control = nullptr) const;
  /// A proof of a fact such as `path(1, 3)`, of any relation. It reads as `evaluate` does.
  Proof why(const Source& fact, const DatalogFacts& facts = {},
            RunControl* control = nullptr) const;
  /// Reads the files of one relation, and throws what a run would.
  void checkFacts(std::string_view relation, RunControl* control = nullptr) const;
  /// Makes a stand-alone executable. If the options name a folder of facts, it is planned for
  /// those.
  void compile(const CompileOptions& target, RunControl* control = nullptr) const;
  /// Shows each stratum, and writes no output. A plan depends on the rows that earlier strata give,
  /// so for any stage but the first this runs the program. An analysis also tells what each rule
  /// cost.
  void explain(const ExplainOptions& options, const Print& print,
               RunControl* control = nullptr) const;

 private:
  friend class DatalogModel;
  friend class LiveDatalogModel;
  struct Prepared;
  explicit DatalogProgram(std::shared_ptr<Prepared> prepared);

  std::shared_ptr<Prepared> prepared_;
};

}  // namespace trivium
