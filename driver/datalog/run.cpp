#include "driver/datalog/run.h"

#include <fmt/core.h>

#include "driver/datalog/inputs.h"
#include "driver/datalog/outputs.h"
#include "driver/typed_errors.h"
#include "runtime/values/evaluator.h"
#include "support/control/checkpoint.h"
#include "support/control/stopwatch.h"
#include "trivium/watchdog.h"

namespace trivium::datalog {

void Run::load(const GivenRows& given) const {
  noteActivity("reading the facts");
  const std::string folder = options.factFolder.value_or(program.factFolder.value_or("."));
  ValueMaker values(program, data.dictionary());
  rt::ThreadPool pool(threads);
  blaming<DataError>([&] {
    for (checked::Feed feed : lowered.feeds) {
      checkpoint();
      const bool isGiven = feed.takesFiles && given.contains(feed.relation);
      if (isGiven) feed.takesFiles = false;
      RowWords rows = rowsOf(feed, folder, values, pool);
      if (isGiven) given.at(feed.relation)(values, rows);
      const size_t width = program.relations[feed.relation].columns.size();
      data.relations().byName.emplace(feed.name,
                                      rt::StoredRelation::ofBag(width, std::move(rows), pool));
    }
  });
}

void Run::evaluate(const std::function<void()>& strata) const {
  blaming<QueryError>([&] {
    try {
      strata();
    } catch (const rt::EnsureFailed& failure) {
      throw Error({.message = failure.what(),
                   .location = program.locate(lowered.places.at(failure.place)),
                   .help = "add a condition to the rule that keeps such rows out"});
    }
  });
}

DatalogReport Run::onFiles(const std::function<Timings()>& strata,
                           const DatalogProgram::Print& print) const {
  const std::string folder = options.outputFolder.value_or(program.outputFolder.value_or("."));
  if (std::error_code ignored; folder != "-" && !std::filesystem::is_directory(folder, ignored)) {
    throw DataError({.message = fmt::format("the output folder `{}` does not exist", folder),
                     .help = "create it first"});
  }
  DatalogReport report;
  const Stopwatch loading;
  load();
  report.loadSeconds = loading.seconds();
  evaluate([&] { report.timings = strata(); });
  noteActivity("writing the outputs");
  report.rows = timed(report.timings.runSeconds, [&] {
    return blaming<DataError>([&] { return writeOutputs(program, data, folder, print); });
  });
  return report;
}

}  // namespace trivium::datalog
