#include "tools/trivium/commands.h"

#include <algorithm>

#include "tools/console/console.h"
#include "tools/console/job.h"
#include "tools/console/orderly_stop.h"
#include "tools/console/progress_line.h"
#include "tools/console/query_file.h"
#include "tools/trivium/datalog_commands.h"
#include "tools/trivium/manuals/manuals.h"
#include "tools/trivium/spark_command.h"
#include "tools/trivium/store_commands.h"
#include "tools/trivium/tensor_commands.h"
#include "tools/trivium/trivium_usage.h"
#include "tools/trivium/why_command.h"
#include "trivium/compile.h"
#include "trivium/warm_up.h"

namespace trivium::cli {
namespace {

std::string explanationOf(Query& query, const ExplainOptions& options, Job& job) {
  if (!options.analyzes) return query.explain(options);
  RunControl control;
  const OrderlyStop stop(control);
  std::optional<ProgressLine> progress(control);
  return query.explain(options, &control, [&](const std::string& partial) {
    progress.reset();
    job.destination().write(partial);
    job.finish(query.timings(), 0);
  });
}

void runQuery(const Arguments& arguments, const Source& source) {
  const WarmUp warmUp(arguments.threads);
  Job job(arguments);
  Query query(job.database(), source, arguments.options);
  std::ranges::for_each(query.warnings(), report);
  if (arguments.command == Command::Query) return job.answer(query);
  ExplainOptions options = arguments.explain;
  options.colour = takesColour(job.destination().descriptor());
  job.destination().write(explanationOf(query, options, job));
  std::ranges::for_each(query.runWarnings(), report);
  job.finish(query.timings(), 0);
}

void runCompile(const Arguments& arguments, const Source& source) {
  const CompileOptions target{*arguments.outputFile, arguments.cpu, arguments.openParameters};
  std::ranges::for_each(
      compileExecutable(source, arguments.options, openData(arguments).get(), target), report);
}

std::optional<Source> sourceIn(const Arguments& arguments) {
  if (arguments.queryText) return Source{"<query>", *arguments.queryText};
  if (arguments.queryFile) return readQueryFile(*arguments.queryFile);
  return std::nullopt;
}

void runGenerate(Generated what) {
  Arguments unused;
  const Usage program = triviumUsage(unused);
  Destination(std::nullopt)
      .write(what == Generated::Bash  ? bashCompletion(program)
             : what == Generated::Zsh ? zshCompletion(program)
                                      : manualPage(program));
}

}  // namespace

void runCommand(const Arguments& arguments) {
  if (arguments.command == Command::Why) return runWhy(arguments);
  if (isAboutDatalog(arguments)) return runDatalog(arguments, *sourceIn(arguments));
  if (arguments.spark.isChosen) runOnSpark(arguments, sourceIn(arguments));
  if (arguments.command == Command::Load) return runLoad(arguments);
  if (arguments.command == Command::Dump) return runDump(arguments);
  if (arguments.command == Command::Info) return runInfo(arguments);
  if (arguments.command == Command::Generate) return runGenerate(arguments.generated);
  const std::optional<Source> given = sourceIn(arguments);
  if (arguments.command == Command::Tensor) return runTensor(arguments, given);
  const Source& source = *given;
  if (arguments.command == Command::Update) return runUpdate(arguments, source);
  if (arguments.command == Command::Compile) return runCompile(arguments, source);
  if (arguments.command != Command::Check) return runQuery(arguments, source);
  std::ranges::for_each(check(source, arguments.options), report);
}

}  // namespace trivium::cli
