#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "tools/console/arguments.h"
#include "tools/repl/datalog/rulebook.h"
#include "tools/repl/output.h"
#include "tools/repl/script.h"
#include "trivium/database.h"
#include "trivium/editing/schema.h"
#include "trivium/editing/workspace.h"
#include "trivium/query.h"

namespace trivium::cli {

/// The name that messages give to what a person has just typed.
inline constexpr const char* kTypedInput = "<input>";

/// The data and the settings of a REPL, and the running of statements on them.
class Session {
 public:
  /// Throws Error if the data cannot be read.
  Session(const Arguments& arguments, bool isInteractive);

  /// Runs those statements that are whole, and reports their errors.
  void run(Script& script, Supply supply);
  bool hasEnded() const { return hasEnded_; }
  /// That of the first statement that failed, or else 0.
  int status() const { return status_; }

  // What commands do. Each throws Error.

  void runStatement(const Statement& statement);
  /// A file with a language's ending is one query, and any other a script.
  void runFile(const std::string& path);
  void explain(const Statement& statement, ExplainOptions options);
  void why(const Statement& fact);
  void compile(const Statement& statement, const std::string& path);
  void load(const std::vector<std::string>& paths, const std::optional<std::string>& graph);
  /// Adds Datalog programs to the rulebook.
  void loadDatalog(const std::vector<std::string>& paths);
  void open(const std::string& store, bool writes);
  /// Takes back the latest update that has not been.
  void undo();
  void setParameter(const std::string& name, const Statement& term);
  void end() { hasEnded_ = true; }
  /// Tells a person what has happened. A script's reader hears nothing.
  void note(std::string_view text) const;
  /// On standard error, with its advice in the words of the REPL.
  void tell(Diagnostic diagnostic) const;

  Workspace& workspace() { return workspace_; }
  Rulebook& rulebook() { return rulebook_; }
  Output& output() { return output_; }
  Prefixes prefixes() const { return workspace_.prefixes(database_->prefixes()); }
  const Schema& schema();
  std::vector<std::string> irisStartingWith(std::string_view start, size_t most) const {
    return trivium::irisStartingWith(*database_, start, most);
  }
  uint64_t triples() const { return countTriples(*database_); }
  /// Such as `12 triples`.
  std::string describeData() const;
  bool isInteractive() const { return isInteractive_; }

  bool showsTimes = false;
  /// Even if it failed.
  std::optional<Statement> lastStatement;
  /// The last that was more than declarations and bindings.
  std::optional<Statement> lastQuery;
  /// Hears of text that comes from `.edit` and not from the prompt.
  std::function<void(const std::string&)> onEdited;

 private:
  void runOrReport(const Statement& statement);
  void fail(const Statement& statement, const Error& error);
  void warn(const Statement& statement, const std::vector<Diagnostic>& warnings) const;

  Workspace::Step queryIn(const Statement& statement);
  void finish(const Statement& statement, const Workspace::Step& step);
  void answer(const Statement& statement, const Source& source, QueryOptions options);
  void noteAnswered(double seconds, const Timings& timings, uint64_t rows);
  void noteTime(double seconds) const;
  void readData(const std::function<void(const Observer&)>& read);

  // These are in session_updates.cpp, as `undo` is.
  static bool isUpdate(const Source& source, const QueryOptions& options);
  void update(const Statement& statement, const Source& source, QueryOptions options);
  void noteChanged(std::string_view what, const ChangeCounts& counts, double seconds);

  // These are in datalog/session_datalog.cpp.
  bool isInDatalog(const Statement& statement) const;
  void runDatalog(const Statement& statement);
  void answerDatalog(const DatalogProgram& question, RunControl& control);
  void explainDatalog(const Statement& statement, ExplainOptions options);

  const Arguments& arguments_;
  bool isInteractive_;
  std::unique_ptr<Database> database_;
  enum class Storage { Memory, StoreUnchanged, StoreWritten } storage_ = Storage::Memory;
  /// The updates since data was last read, oldest first.
  std::vector<ChangeRecord> updates_;
  Workspace workspace_;
  Rulebook rulebook_;
  Output output_;
  /// With the prefixes that its names were made with.
  std::optional<std::pair<Prefixes, Schema>> schema_;
  std::vector<std::filesystem::path> filesBeingRun_;
  double loadSeconds_ = 0;
  bool hasEnded_ = false;
  int status_ = 0;
};

}  // namespace trivium::cli
