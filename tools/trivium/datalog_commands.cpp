#include "tools/trivium/datalog_commands.h"

#include <fmt/core.h>

#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/console/flags.h"
#include "tools/console/orderly_stop.h"
#include "tools/console/stats.h"
#include "tools/trivium/spark_command.h"
#include "trivium/warm_up.h"

namespace trivium::cli {
namespace {

Flag listFlag(Words names, const std::string& value, const std::string& summary, Words& list) {
  return {std::move(names), value, summary,
          [&list](const std::string& word) { list.push_back(word); }, Flag::Occurs::Repeatedly};
}

Flag ignoredFlag(Words names, const std::string& value) {
  return {std::move(names), value, "Ignored", [](const std::string& /*word*/) {},
          Flag::Occurs::Repeatedly};
}

Flag refusedFlag(const Words& names, const std::string& value, const std::string& feature) {
  return {names, value, "Not supported", [=](const std::string& /*word*/) {
            refuse(fmt::format("`{}` is for {}, which is not supported", names.back(), feature));
          }};
}

}  // namespace

Flags programFlags(DatalogOptions& options) {
  return {listFlag({"-I", "--include-dir"}, "DIR", "Where Datalog's includes are looked for",
                   options.includeFolders),
          listFlag({"-M", "--macro"}, "MACROS", "For Datalog's preprocessor, such as \"A=7 B\"",
                   options.macros),
          switchFlag("--no-preprocessor", options.preprocesses, "Read Datalog as it is", false),
          switchFlag("--legacy", options.isLegacy, "Do not check subtypes in Datalog's heads")};
}

Flags souffleFlags(Arguments& arguments) {
  return outputAndJobFlags(arguments) +
         Flags{{{"-w", "--no-warn"}, "", "The same as --no-warnings", warningsFlag().take},
               ignoredFlag({"-W", "--warn"}, "NAME"),
               ignoredFlag({"-c", "--compile"}, ""),
               ignoredFlag({"-m", "--magic-transform"}, "NAMES"),
               refusedFlag({"-t", "--provenance"}, "MODE", "provenance"),
               refusedFlag({"-p", "--profile"}, "FILE", "profiling"),
               refusedFlag({"-g", "--generate"}, "FILE", "generating C++"),
               refusedFlag({"-o", "--dl-program"}, "FILE", "generating C++")};
}

bool isAboutDatalog(const Arguments& arguments) {
  return arguments.command == Command::Run ||
         (arguments.queryFile && arguments.queryFile->ends_with(".dl") &&
          !arguments.options.language);
}

void runDatalog(const Arguments& arguments, const Source& source) {
  const Command command = arguments.command;
  if (command != Command::Run && command != Command::Check && command != Command::Explain &&
      command != Command::Compile)
    refuse("only `run`, `check`, `explain` and `compile` take a Datalog program",
           fmt::format("use `trivium run {}`", source.name));
  if (command == Command::Compile &&
      !(arguments.openParameters.empty() && arguments.options.parameters.empty()))
    refuse("a Datalog program has no parameters", "define a macro with `-M`");
  if (!arguments.data.empty() || arguments.store)
    refuse("a Datalog program names its own data", "use `.input` with `IO=rdf`");
  if (!arguments.options.rules.empty() || arguments.options.entailment)
    refuse("`--rules` and `--entail` do not apply to a Datalog program");
  if (arguments.spark.isChosen || arguments.explain.stage == Stage::Sql)
    return runDatalogOnSpark(arguments, source);
  std::optional<WarmUp> warmUp;
  if (command == Command::Run || command == Command::Explain) warmUp.emplace(arguments.threads);
  DatalogOptions options = arguments.datalog;
  options.threads = arguments.threads;
  const DatalogProgram program(source, options, arguments.options);
  std::ranges::for_each(program.warnings(), report);
  if (command == Command::Check) return;
  if (command == Command::Compile) return program.compile({*arguments.outputFile, arguments.cpu});

  const Destination out(std::nullopt);
  const auto print = [&](std::string_view text) { out.write(text); };
  if (command == Command::Explain) {
    ExplainOptions wanted = arguments.explain;
    wanted.colour = takesColour(out.descriptor());
    RunControl control;
    const OrderlyStop stop(control);
    return program.explain(wanted, print, &control);
  }
  const auto [loadSeconds, timings, rows] = program.run(print);
  if (arguments.printsStats) printStats(loadSeconds, timings, rows);
}

}  // namespace trivium::cli
