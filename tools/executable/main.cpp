// The `main` of every executable that `trivium compile` makes.

#include <fmt/format.h>

#include <filesystem>
#include <sstream>

#include "driver/compile/executable.h"
#include "support/text.h"
#include "tools/console/datalog_flags.h"
#include "tools/console/job.h"
#include "tools/console/process.h"
#include "tools/console/stats.h"
#include "trivium/memory_budget.h"

namespace trivium::cli {
namespace {

std::string describe(const Executable& executable) {
  std::string text = "Query:";
  std::istringstream lines(executable.source().text);
  for (std::string line; std::getline(lines, line);) {
    if (line.ends_with('\r')) line.pop_back();
    text += "\n  " + printable(line);
  }
  if (!executable.parameters().empty()) text += "\n\nParameters:";
  for (const auto& [name, byDefault] : executable.parameters()) {
    text +=
        printable(fmt::format("{:<27} {}", name, byDefault ? "Default: " + *byDefault : "Required"))
            .insert(0, "\n  ");
  }
  if (const std::set<std::string> prefixes = executable.openPrefixes(); !prefixes.empty())
    text +=
        fmt::format("\n\nPrefixes from the data or --prefix:\n  {}:", fmt::join(prefixes, ": "));
  return text;
}

Usage usageOf(const Executable& executable, const char* path, Arguments& arguments) {
  const std::string name = printable(std::filesystem::path(path).filename().string());
  std::string example = name + " -d data.ttl";
  for (const auto& [parameter, byDefault] : executable.parameters()) {
    if (!byDefault) example += fmt::format(" --param {}=TERM", printable(parameter));
  }
  return {.name = name,
          .summary = "Answers one query on RDF data. It was compiled by Trivium.",
          .examples = {example},
          .flags = dataFlags(arguments) +
                   Flags{parameterFlag(arguments), valuesFlag(arguments), prefixFlag(arguments)} +
                   resultFlags(arguments) + networkFlags(arguments) + resourceFlags(arguments) +
                   Flags{statsFlag(arguments), warningsFlag()},
          .epilogue = describe(executable)};
}

std::string listOf(std::string_view title, const std::vector<std::string>& files) {
  std::string text(files.empty() ? "" : title);
  for (const std::string& file : files) text += "\n  " + printable(file);
  return text;
}

int runDatalog(int count, char** words) {
  const DatalogExecutable executable;
  Arguments arguments;
  const std::string name =
      printable(std::filesystem::path(count > 0 ? words[0] : "program").filename().string());
  const std::string inputs = listOf("Reads:", executable.inputs());
  const Usage usage{
      .name = name,
      .summary = "Runs one Datalog program. It was compiled by Trivium.",
      .examples = {name + " -F facts -D results"},
      .flags = Flags{factFolderFlag(arguments.datalog)} + outputAndJobFlags(arguments) +
               resourceFlags(arguments) + Flags{statsFlag(arguments), warningsFlag()},
      .epilogue =
          inputs + listOf(inputs.empty() ? "Writes:" : "\n\nWrites:", executable.outputs())};
  if (!parseWords(usage, "compiled by trivium " TRIVIUM_VERSION, count, words)) return 0;
  arguments.datalog.threads = arguments.threads;

  const Watchdog watchdog(arguments.limits, endAtOnce);
  const MemoryBudget budget(arguments.limits);
  const Destination out(std::nullopt);
  const auto [loadSeconds, timings, rows] =
      executable.run(arguments.datalog, [&](std::string_view text) { out.write(text); });
  if (arguments.printsStats) printStats(loadSeconds, timings, rows);
  return 0;
}

int run(int count, char** words) {
  if (DatalogExecutable::isLinked()) return runDatalog(count, words);
  const Executable executable;
  Arguments arguments;
  const Usage usage = usageOf(executable, count > 0 ? words[0] : "query", arguments);
  if (!parseWords(usage, "compiled by trivium " TRIVIUM_VERSION, count, words)) return 0;
  reconcile(arguments);
  executable.check(arguments.options);

  const Watchdog watchdog(arguments.limits, endAtOnce);
  const MemoryBudget budget(arguments.limits);
  Job job(arguments);
  ExecutableQuery query(executable, job.database(), arguments.options);
  job.answer(query);
  return 0;
}

}  // namespace
}  // namespace trivium::cli

int main(int count, char** words) {
  return trivium::cli::runProcess([&] { return trivium::cli::run(count, words); });
}
