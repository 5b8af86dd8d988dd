#include "tools/commands.h"

#include <unistd.h>

#include <algorithm>

#include "driver/query.h"
#include "support/stopwatch.h"
#include "tools/console.h"
#include "tools/destination.h"
#include "tools/progress_bar.h"
#include "tools/query_file.h"
#include "tools/stats.h"
#include "tools/store_commands.h"

namespace trivium::cli {
namespace {

uint64_t writeResult(Query& query, const std::string& format, const Destination& destination) {
  const uint64_t rows = query.run({.format = format,
                                   .terminalWidth = terminalWidth(destination.descriptor()),
                                   .colour = takesColour(destination.descriptor()),
                                   .write = [&](std::string_view text) { destination.write(text); },
                                   .warn = report});
  if (rows == 0 && terminalWidth(STDERR_FILENO)) std::ranges::for_each(query.hints(), report);
  return rows;
}

}  // namespace

void runCommand(const Arguments& arguments) {
  if (arguments.command == Command::Load) return runLoad(arguments);
  if (arguments.command == Command::Dump) return runDump(arguments);
  if (arguments.command == Command::Info) return runInfo(arguments);
  const Source source = arguments.queryText ? Source{"<query>", *arguments.queryText}
                                            : readQueryFile(*arguments.queryFile);
  if (arguments.command == Command::Update) return runUpdate(arguments, source);
  if (arguments.command == Command::Check) {
    std::ranges::for_each(check(source, arguments.options), report);
    return;
  }
  Destination destination(arguments.outputFile);
  noteActivity("loading the data");
  const Stopwatch loading;
  Database database(arguments.data, arguments.threads, arguments.store, ProgressBar().observer());
  const double loadSeconds = loading.seconds();

  noteActivity("compiling the query");
  Query query(database, source, arguments.options);
  std::ranges::for_each(query.warnings(), report);
  uint64_t rows = 0;
  if (arguments.command == Command::Explain) {
    ExplainOptions options = arguments.explain;
    options.colour = takesColour(destination.descriptor());
    destination.write(query.explain(options));
  } else {
    rows = writeResult(query, arguments.options.format, destination);
  }
  destination.commit();
  if (arguments.printsStats) printStats(loadSeconds, query.timings(), rows);
}

}  // namespace trivium::cli
