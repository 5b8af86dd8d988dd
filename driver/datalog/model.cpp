#include <fmt/core.h>

#include "driver/datalog/prepared.h"
#include "driver/datalog/tables.h"
#include "driver/typed_errors.h"
#include "support/control/stopwatch.h"

namespace trivium {

struct DatalogModel::State {
  std::shared_ptr<const DatalogProgram::Prepared> program;
  std::shared_ptr<rt::Dataset> data;
  double loadSeconds;
  Timings timings;
};

const frontend::datalog::Relation& DatalogProgram::Prepared::outputNamed(
    std::string_view name) const {
  const auto& relation = checked.relations[relationNamed(name)];
  if (relation.printsSize || !relation.outputs.empty()) return relation;
  throw UsageError({.message = fmt::format("`{}` is no output of the program", name),
                    .help = fmt::format("add `.output {}`", name)});
}

datalog::GivenRows DatalogProgram::Prepared::rowsIn(const DatalogFacts& facts) const {
  datalog::GivenRows given;
  for (const auto& [name, table] : facts) {
    const frontend::datalog::RelationId id = relationNamed(name);
    const frontend::datalog::Relation& relation = checked.relations[id];
    if (relation.inputs.empty()) {
      throw UsageError({.message = fmt::format("`{}` is no input of the program", name),
                        .help = fmt::format("add `.input {}`", name)});
    }
    given[id] = [&](datalog::ValueMaker& values, datalog::RowWords& rows) {
      appendTable(table, relation, values, rows);
    };
  }
  return given;
}

DatalogModel DatalogProgram::evaluate(const DatalogFacts& facts, RunControl* control) const {
  const datalog::GivenRows given = prepared_->rowsIn(facts);
  Prepared::Running running(*prepared_, control);
  const Stopwatch loading;
  running.run.load(given);
  const double loadSeconds = loading.seconds();
  running.evaluate();
  Timings timings = running.strata.timings();
  timings.parseSeconds = prepared_->parseSeconds;
  return DatalogModel(std::make_shared<DatalogModel::State>(
      DatalogModel::State{prepared_, running.strata.sharedData(), loadSeconds, timings}));
}

uint64_t DatalogModel::size(std::string_view relation) const {
  return state_->data->relations()
      .byName.at(nameInIr(state_->program->outputNamed(relation)))
      .rows()
      .count;
}

DatalogTable DatalogModel::table(std::string_view relation, RunControl* control) const {
  const RunControl unwatched;
  const Checkpoints checkpoints(control ? *control : unwatched);
  return blaming<QueryError>([&] {
    const frontend::datalog::Relation& output = state_->program->outputNamed(relation);
    return datalog::tableOf(state_->data->relations().byName.at(nameInIr(output)), output,
                            state_->program->checked, state_->data->dictionary());
  });
}

double DatalogModel::loadSeconds() const { return state_->loadSeconds; }
Timings DatalogModel::timings() const { return state_->timings; }

}  // namespace trivium
