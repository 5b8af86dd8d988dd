#include "trivium/datalog.h"

#include <fmt/format.h>

#include "driver/datalog/inputs.h"
#include "driver/datalog/outputs.h"
#include "driver/explain/explanation.h"
#include "driver/program/strata.h"
#include "driver/query/stages.h"
#include "driver/typed_errors.h"
#include "frontend/datalog/check.h"
#include "ir/rename.h"
#include "ir/text/print.h"
#include "runtime/values/evaluator.h"
#include "support/control/checkpoint.h"
#include "support/control/stopwatch.h"
#include "trivium/watchdog.h"

namespace trivium {

struct DatalogProgram::Prepared {
  void load(StrataRun& run) const {
    noteActivity("reading the facts");
    const std::string folder = options.factFolder.value_or(checked.factFolder.value_or("."));
    datalog::ValueMaker values(checked, run.data().dictionary());
    rt::ThreadPool pool(run.threads());
    for (const frontend::datalog::Feed& feed : lowered.feeds) {
      checkpoint();
      run.data().relations().byName.emplace(
          feed.name, rt::StoredRelation::ofBag(checked.relations[feed.relation].columns.size(),
                                               rowsOf(feed, folder, values, run.threads()), pool));
    }
  }

  void evaluate(StrataRun& run, RunControl& control, const StrataRun::Inspector& inspect) const {
    try {
      run.run(lowered.program, control, inspect);
    } catch (const rt::EnsureFailed& failure) {
      throw Error({.message = failure.what(),
                   .location = checked.locate(lowered.places.at(failure.place)),
                   .help = "add a condition to the rule that keeps such rows out"});
    }
  }

  DatalogOptions options;
  QueryOptions planning;
  frontend::datalog::Program checked;
  frontend::datalog::LoweredProgram lowered;
  double parseSeconds = 0;
};

DatalogProgram::DatalogProgram(const Source& source, DatalogOptions options, QueryOptions planning)
    : prepared_(new Prepared{std::move(options), std::move(planning)}) {
  blaming<QueryError>([&] {
    const Stopwatch stopwatch;
    const DatalogOptions& given = prepared_->options;
    prepared_->checked = frontend::datalog::check(
        {source}, {given.includeFolders, given.macros, given.preprocesses, given.isLegacy});
    datalog::checkOutputs(prepared_->checked);
    prepared_->lowered = lower(prepared_->checked);
    if (const std::optional<std::string> fault = faultOf(prepared_->lowered.program))
      throw std::logic_error("the front end has made a mistake: " + *fault);
    prepared_->parseSeconds = stopwatch.seconds();
  });
}

DatalogProgram::DatalogProgram(DatalogProgram&&) noexcept = default;
DatalogProgram& DatalogProgram::operator=(DatalogProgram&&) noexcept = default;
DatalogProgram::~DatalogProgram() = default;

std::vector<Diagnostic> DatalogProgram::warnings() const { return prepared_->checked.warnings; }

DatalogReport DatalogProgram::run(const Print& print, RunControl* control) const {
  const Prepared& program = *prepared_;
  const std::string folder =
      program.options.outputFolder.value_or(program.checked.outputFolder.value_or("."));
  if (std::error_code ignored; folder != "-" && !std::filesystem::is_directory(folder, ignored)) {
    throw DataError({.message = fmt::format("the output folder `{}` does not exist", folder),
                     .help = "create it first"});
  }
  RunControl unwatched;
  RunControl& inForce = control ? *control : unwatched;
  const Checkpoints checkpoints(inForce);
  StrataRun strata(program.options.threads, program.planning);
  DatalogReport report;
  const Stopwatch loading;
  blaming<DataError>([&] { program.load(strata); });
  report.loadSeconds = loading.seconds();
  blaming<QueryError>([&] { program.evaluate(strata, inForce, {}); });
  report.timings = strata.timings();
  report.timings.parseSeconds = program.parseSeconds;
  noteActivity("writing the outputs");
  report.rows = timed(report.timings.runSeconds, [&] {
    return blaming<DataError>(
        [&] { return datalog::writeOutputs(program.checked, strata.data(), folder, print); });
  });
  return report;
}

void DatalogProgram::explain(const ExplainOptions& options, const Print& print,
                             RunControl* control) const {
  const Prepared& program = *prepared_;
  if (options.format != ExplainFormat::Text)
    throw UsageError({.message = "a Datalog program is explained as text only"});
  if (options.stage == Stage::Sql)
    throw UsageError({.message = "the SQL of a program comes from SqlDatalog"});
  if (options.analyzes && options.stage != Stage::Plan)
    throw UsageError({.message = "only the stage `plan` can be analysed"});
  if (options.stage == Stage::Ir && !options.showsPasses) {
    ir::Program shown = program.lowered.program;
    for (ir::Stratum& stratum : shown.strata)
      stratum.query = ir::withCanonicalNames(stratum.query, true);
    return print(ir::print(shown));
  }
  RunControl unwatched;
  RunControl& inForce = control ? *control : unwatched;
  StrataRun strata(program.options.threads, program.planning);
  blaming<DataError>([&] { program.load(strata); });
  const auto show = [&](const ir::Stratum& stratum, Stages& stages) {
    std::vector<std::string_view> names;
    names.reserve(stratum.defines.size());
    for (const ir::Declared& each : stratum.defines) names.push_back(each.name);
    const explain::Explanation explanation = stages.explanation(options, inForce);
    print(fmt::format("# stratum of {}\n{}\n", fmt::join(names, ", "),
                      asText(explanation, options.colour)));
    if (explanation.stop) throw Error(*explanation.stop);
  };
  blaming<QueryError>([&] { program.evaluate(strata, inForce, show); });
}

}  // namespace trivium
