#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/serve/settings.h"
#include "trivium/datalog.h"
#include "trivium/options.h"
#include "trivium/tensor.h"
#include "trivium/watchdog.h"

namespace trivium::cli {

enum class Command {
  Query,
  Run,
  Explain,
  Why,
  Compile,
  Repl,
  Check,
  Load,
  Update,
  Dump,
  Info,
  Serve,
  Tensor,
  Generate
};
enum class TensorAction { Export, Marginal };
enum class Generated { Bash, Zsh, ManualPage };

struct SparkArguments {
  bool isChosen = false;
  std::optional<std::string> master, scratch, chain;
  std::map<std::string, std::string> settings;
  std::optional<uint64_t> mostShippedRows;
  /// Also saves ExtVP tables.
  bool reduces = false;
};

/// What the command line asks for.
struct Arguments {
  Command command = Command::Query;
  std::vector<DataSource> data;
  /// How files are read, apart from their path and graph.
  DataSource readAs;
  std::optional<std::string> store, valuesFile;
  bool verifies = false, listsRules = false, dropsRules = false;
  /// The REPL changes its store, and not only what it has in memory.
  bool writesStore = false;
  /// A load or an update does not say what it has changed.
  bool isQuiet = false;
  std::optional<unsigned> threads;
  /// `-` is standard input. For a query or an update, either this or `queryText` is present.
  std::optional<std::string> queryFile;
  std::optional<std::string> queryText;
  QueryOptions options;
  std::optional<std::string> outputFile;
  ExplainOptions explain;
  /// For an executable: its CPU, and its parameters that have no default.
  std::string cpu;
  std::vector<std::string> openParameters;
  TensorAction tensorAction = TensorAction::Export;
  TensorOptions tensor;
  /// Its value is that of `tensor`.
  Marginal marginal;
  DatalogOptions datalog;
  serve::Settings server;
  SparkArguments spark;
  /// By origin, until they are attached to those that the options allow.
  std::map<std::string, std::vector<std::string>> originHeaders;
  Generated generated = Generated::Bash;
  Limits limits;
  bool printsStats = false;
  /// About the flags themselves. They wait, since a later flag may silence them.
  std::vector<Diagnostic> warnings;
};

/// Gives nothing if it has printed the help or the version. Throws a usage Error.
std::optional<Arguments> parseArguments(int count, char** words);

}  // namespace trivium::cli
