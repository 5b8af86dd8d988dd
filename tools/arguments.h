#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driver/options.h"
#include "support/watchdog.h"

namespace trivium::cli {

enum class Command { Query, Explain, Check };

/// What the command line asks for.
struct Arguments {
  Command command = Command::Query;
  std::vector<DataSource> data;
  std::optional<unsigned> threads;
  /// `-` is standard input. Exactly one of this and `queryText` is present.
  std::optional<std::string> queryFile;
  std::optional<std::string> queryText;
  QueryOptions options;
  std::optional<std::string> outputFile;
  Stage stage = Stage::Plan;
  Limits limits;
  bool printsStats = false;
};

/// Gives nothing if it has printed the help or the version. Throws a usage Error.
std::optional<Arguments> parseArguments(int count, char** words);

}  // namespace trivium::cli
