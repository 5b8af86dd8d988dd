#include "trivium/datalog.h"

#include <fmt/format.h>

#include <algorithm>

#include "driver/datalog/inputs.h"
#include "driver/datalog/outputs.h"
#include "driver/datalog/prepared.h"
#include "driver/typed_errors.h"
#include "frontend/datalog/check.h"
#include "support/control/stopwatch.h"
#include "support/text.h"

namespace trivium {
namespace {

void refuseStandardInput(const frontend::datalog::Program& program) {
  for (const frontend::datalog::Relation& relation : program.relations) {
    for (const frontend::datalog::Channel& channel : relation.inputs) {
      if (!channel.isStandardStream) continue;
      throw Error({.message = "facts cannot come from standard input here",
                   .location = program.locate(channel.place),
                   .help = "put them in a file"});
    }
  }
}

}  // namespace

void DatalogProgram::Prepared::prepare(const Source* question) {
  blaming<QueryError>([&] {
    const Stopwatch stopwatch;
    const frontend::datalog::Options reading{options.includeFolders, options.macros,
                                             options.preprocesses, options.isLegacy};
    checked = question ? checkQuestion(pieces, *question, reading) : check(pieces, reading);
    datalog::checkOutputs(checked);
    if (!options.mayReadStandardInput) refuseStandardInput(checked);
    lowered = lower(checked);
    if (const std::optional<std::string> fault = faultOf(lowered.program))
      throw std::logic_error("the front end has made a mistake: " + *fault);
    parseSeconds = stopwatch.seconds();
  });
}

frontend::datalog::RelationId DatalogProgram::Prepared::relationNamed(std::string_view name) const {
  std::vector<std::string> others;
  for (const frontend::datalog::Relation& relation : checked.relations) {
    if (relation.name == name) return others.size();
    others.push_back(relation.name);
  }
  const std::optional<std::string> near = nearMiss(name, others);
  throw UsageError({.message = fmt::format("the program has no relation `{}`", name),
                    .help = near ? fmt::format("did you mean `{}`?", *near) : ""});
}

DatalogProgram::Prepared::Running::Running(const Prepared& program, RunControl* given)
    : control(given ? *given : unwatched),
      strata(*program.engine, program.planning),
      run{program.checked, program.lowered, program.options, strata.data(), strata.threads()} {}

void DatalogProgram::Prepared::Running::evaluate(const StrataRun::Inspector& inspect) {
  run.evaluate([&] { strata.run(run.lowered.program, control, inspect); });
}

DatalogProgram::DatalogProgram(std::shared_ptr<Prepared> prepared)
    : prepared_(std::move(prepared)) {}

DatalogProgram::DatalogProgram(const Source& source, DatalogOptions options, QueryOptions planning)
    : DatalogProgram(ofPieces({source}, std::move(options), std::move(planning))) {}

DatalogProgram::DatalogProgram(DatalogProgram&&) noexcept = default;
DatalogProgram& DatalogProgram::operator=(DatalogProgram&&) noexcept = default;
DatalogProgram::~DatalogProgram() = default;

DatalogProgram DatalogProgram::ofPieces(std::vector<Source> pieces, DatalogOptions options,
                                        QueryOptions planning) {
  auto program = std::make_shared<Prepared>(
      Prepared{std::move(pieces), std::move(options), std::move(planning)});
  program->prepare(nullptr);
  return DatalogProgram(std::move(program));
}

DatalogProgram DatalogProgram::asking(const Source& question) const {
  const Prepared& own = *prepared_;
  Source body = question;
  body.text.erase(body.text.find_last_not_of(" \t\r\n") + 1);
  if (!body.text.ends_with('.')) body.text += '.';
  auto program =
      std::make_shared<Prepared>(Prepared{own.pieces, own.options, own.planning, own.engine});
  program->prepare(&body);
  return DatalogProgram(std::move(program));
}

std::vector<Diagnostic> DatalogProgram::warnings() const { return prepared_->checked.warnings; }

std::vector<DatalogRelation> DatalogProgram::relations() const {
  using Kind = DatalogRelation::Kind;
  static_assert(static_cast<Kind>(frontend::datalog::Kind::Adt) == Kind::Adt);
  const frontend::datalog::Program& program = prepared_->checked;
  std::vector<DatalogRelation> all;
  for (const frontend::datalog::Relation& relation : program.relations) {
    all.push_back({.name = relation.name,
                   .inputs = relation.inputs.size(),
                   .isOutput = relation.printsSize || !relation.outputs.empty()});
    for (const auto& [name, type] : relation.columns)
      all.back().columns.push_back({name, static_cast<Kind>(program.types[type].kind)});
  }
  return all;
}

DatalogReport DatalogProgram::run(const Print& print, RunControl* control) const {
  Prepared::Running running(*prepared_, control);
  const auto strata = [&] {
    running.strata.run(prepared_->lowered.program, running.control);
    return running.strata.timings();
  };
  DatalogReport report = running.run.onFiles(strata, print);
  report.timings.parseSeconds = prepared_->parseSeconds;
  return report;
}

void DatalogProgram::checkFacts(std::string_view relation, RunControl* control) const {
  const Prepared::Running running(*prepared_, control);
  const datalog::Run& run = running.run;
  const frontend::datalog::LoweredProgram files{
      .feeds = {{std::string(relation), prepared_->relationNamed(relation), false, true}}};
  datalog::Run{run.program, files, run.options, run.data, run.threads}.load();
}

}  // namespace trivium
