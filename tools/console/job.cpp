#include "tools/console/job.h"

#include <algorithm>

#include "support/control/stopwatch.h"
#include "tools/console/console.h"
#include "tools/console/progress_bar.h"
#include "tools/console/progress_line.h"
#include "tools/console/stats.h"

namespace trivium::cli {

std::unique_ptr<Database> openData(const Arguments& arguments) {
  noteActivity("loading the data");
  auto database = std::make_unique<Database>(arguments.data, arguments.threads, arguments.store,
                                             ProgressBar().observer());
  noteActivity("compiling the query");
  return database;
}

Job::Job(const Arguments& arguments) : arguments_(arguments), destination_(arguments.outputFile) {
  const Stopwatch stopwatch;
  database_ = openData(arguments);
  loadSeconds_ = stopwatch.seconds();
}

uint64_t Job::writeResult(
    const std::function<uint64_t(const WriteOptions&, RunControl&)>& run) const {
  RunControl control;
  ProgressLine progress(control);
  const std::optional<size_t> width = terminalWidth(destination_.descriptor());
  const auto write = [&](std::string_view text) {
    if (!width) return destination_.write(text);
    progress.aside([&] { destination_.write(text); });
  };
  const auto warn = [&](const Diagnostic& warning) { progress.aside([&] { report(warning); }); };
  return run({.format = arguments_.options.format,
              .terminalWidth = width,
              .colour = takesColour(destination_.descriptor()),
              .write = write,
              .warn = warn},
             control);
}

void Job::warn(const std::vector<Diagnostic>& warnings) { std::ranges::for_each(warnings, report); }

void Job::finish(const Timings& timings, uint64_t rows) {
  destination_.commit();
  if (arguments_.printsStats) printStats(loadSeconds_, timings, rows);
}

}  // namespace trivium::cli
