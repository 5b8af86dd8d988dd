#include <mutex>

#include "driver/datalog/inputs.h"
#include "driver/datalog/prepared.h"
#include "driver/datalog/tables.h"
#include "driver/program/live_run.h"
#include "driver/typed_errors.h"
#include "support/control/cancellable_lock.h"

namespace trivium {

struct LiveDatalogModel::State {
  explicit State(std::shared_ptr<const DatalogProgram::Prepared> prepared)
      : program(std::move(prepared)) {}

  void changeInputs(const DatalogChange& inputs) {
    const datalog::GivenRows added = program->rowsIn(inputs.added),
                             removed = program->rowsIn(inputs.removed);
    const rt::SparePools::Loan pool = equipment.pools.lend();
    datalog::ValueMaker values(program->checked, strata.data().dictionary());
    for (frontend::datalog::Feed feed : program->lowered.feeds) {
      if (!feed.takesFiles || !(added.contains(feed.relation) || removed.contains(feed.relation)))
        continue;
      const size_t width = program->checked.relations[feed.relation].columns.size();
      const auto setOf = [&](datalog::RowWords words) {
        return RowSet(rt::StoredRelation::ofBag(width, std::move(words), *pool), width, *pool);
      };
      const auto rowsIn = [&](const datalog::GivenRows& given) {
        datalog::RowWords words;
        if (given.contains(feed.relation)) given.at(feed.relation)(values, words);
        return setOf(std::move(words));
      };
      feed.takesFiles = false;
      const RowSet wanted = rowsIn(added),
                   unwanted =
                       rowsIn(removed) - wanted - setOf(datalog::rowsOf(feed, {}, values, *pool));
      LiveRelation& relation = (*live)[feed.name];
      relation.apply({wanted - relation.among(wanted, *pool), relation.among(unwanted, *pool)});
    }
  }

  DatalogTable tableOf(const RowSet& rows, const frontend::datalog::Relation& relation) {
    return datalog::tableOf(rows.stored(*equipment.pools.lend()), relation, program->checked,
                            strata.data().dictionary());
  }

  DatalogChange changeOfOutputs() {
    DatalogChange outputs;
    for (const frontend::datalog::Relation& relation : program->checked.relations) {
      if (!relation.printsSize && relation.outputs.empty()) continue;
      const auto& [gained, lost] = (*live)[nameInIr(relation)].change();
      if (!gained.isEmpty()) outputs.added[relation.name] = tableOf(gained, relation);
      if (!lost.isEmpty()) outputs.removed[relation.name] = tableOf(lost, relation);
    }
    return outputs;
  }

  std::shared_ptr<const DatalogProgram::Prepared> program;
  Equipment& equipment = *program->engine->equipment;
  std::timed_mutex mutex;
  StrataRun strata{*program->engine, program->planning};
  datalog::Run run{program->checked, program->lowered, program->options, strata.data(),
                   strata.threads()};
  std::unique_ptr<LiveRun> live;
};

LiveDatalogModel DatalogProgram::live(const DatalogFacts& facts, RunControl* control) const {
  RunControl unwatched;
  RunControl& watched = control ? *control : unwatched;
  const Checkpoints checkpoints(watched);
  auto state = std::make_shared<LiveDatalogModel::State>(prepared_);
  state->run.load(prepared_->rowsIn(facts));
  state->run.evaluate([&] {
    state->live = std::make_unique<LiveRun>(prepared_->lowered.program, state->strata,
                                            state->equipment, watched);
  });
  return LiveDatalogModel(std::move(state));
}

DatalogChange LiveDatalogModel::change(const DatalogChange& inputs, RunControl* control) {
  RunControl unwatched;
  RunControl& watched = control ? *control : unwatched;
  const auto turn = lockUnlessCancelled(state_->mutex, watched);
  DatalogChange outputs;
  try {
    const Checkpoints checkpoints(watched);
    blaming<DataError>([&] { state_->changeInputs(inputs); });
    state_->run.evaluate([&] {
      state_->live->propagate(watched);
      outputs = state_->changeOfOutputs();
    });
  } catch (...) {
    state_->live->undo();
    throw;
  }
  state_->live->settle();
  return outputs;
}

uint64_t LiveDatalogModel::size(std::string_view relation) const {
  const std::lock_guard lock(state_->mutex);
  return (*state_->live)[nameInIr(state_->program->outputNamed(relation))].size();
}

DatalogTable LiveDatalogModel::table(std::string_view relation, RunControl* control) const {
  const RunControl unwatched;
  const auto turn = lockUnlessCancelled(state_->mutex, control ? *control : unwatched);
  const Checkpoints checkpoints(control ? *control : unwatched);
  return blaming<QueryError>([&] {
    const frontend::datalog::Relation& output = state_->program->outputNamed(relation);
    const RowSet rows = (*state_->live)[nameInIr(output)].rows(*state_->equipment.pools.lend());
    return state_->tableOf(rows, output);
  });
}

}  // namespace trivium
