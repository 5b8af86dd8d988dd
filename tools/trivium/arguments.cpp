#include "tools/console/arguments.h"

#include <fmt/core.h>

#include "support/iri.h"
#include "tools/console/flags.h"
#include "tools/trivium/spark_command.h"
#include "tools/trivium/trivium_usage.h"

namespace trivium::cli {
namespace {

void requireOneText(const Arguments& arguments) {
  if (arguments.command == Command::Why) {
    if (!arguments.queryText)
      refuse("a fact is missing", "give it as in `-e ':ada a :Person'` or `-e 'path(1, 3)'`");
    return;
  }
  if (!arguments.queryFile && !arguments.queryText)
    refuse(arguments.command == Command::Update ? "an update is missing" : "a query is missing",
           "give a file, `-` for standard input, or `-e TEXT`");
  if (arguments.queryFile && arguments.queryText)
    refuse(fmt::format("both `-e` and the query file `{}` are given", *arguments.queryFile),
           adviceForData(*arguments.queryFile));
}

void inferFromQueryFile(Arguments& arguments) {
  QueryOptions& options = arguments.options;
  const bool isFile = arguments.queryFile && arguments.queryFile != "-";
  options.isFromFile = isFile;
  options.mayImport = arguments.command != Command::Serve;
  if (isFile && !options.language) options.language = languageOfFile(*arguments.queryFile);
  options.baseIri = withoutBrackets(options.baseIri);
  // A server takes its own URL, and tells no client where it runs.
  if (options.baseIri.empty() && arguments.command == Command::Serve) return;
  if (options.baseIri.empty()) options.baseIri = fileIri(isFile ? *arguments.queryFile : "./");
  if (!isAbsoluteIri(options.baseIri))
    refuse(fmt::format("the base `{}` is not an absolute IRI", options.baseIri));
}

}  // namespace

std::optional<Arguments> parseArguments(int count, char** words) {
  Arguments arguments;
  const Usage program = triviumUsage(arguments);
  const Usage* command = parseWords(program, "trivium " TRIVIUM_VERSION, count, words);
  if (!command) return std::nullopt;
  if (command == &program)
    refuse("a command is missing",
           "use `trivium query` or `trivium load`, or see `trivium --help`");
  arguments.command = commandAt(command - program.commands.data());
  const bool takesAllTriples =
      arguments.command == Command::Tensor && !arguments.queryFile && !arguments.queryText;
  if (command->has("-e") && !takesAllTriples) requireOneText(arguments);
  arguments.options.memoryLimit = arguments.limits.bytes;
  // That disk has room for the data, and the temporary folder may lie in memory.
  if (arguments.limits.spill.folder.empty() &&
      (arguments.command == Command::Load || arguments.command == Command::Update))
    arguments.limits.spill.folder = *arguments.store;
  reconcile(arguments);
  checkEngine(arguments);
  if (arguments.command == Command::Compile && !arguments.outputFile)
    refuse("the executable needs a name", "give it with `-o EXE`");
  inferFromQueryFile(arguments);
  return arguments;
}

}  // namespace trivium::cli
