#include "driver/program/strata.h"

#include "driver/query/stages.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium {

ir::Program asItRuns(const ir::Program& program, const QueryOptions& options) {
  ir::Program turns = options.optimize ? ir::withRecursionsFused(program) : program;
  for (ir::Stratum& stratum : turns.strata)
    stratum.query.isTakenAsSet = stratum.defines.size() == 1 && stratum.defines.front().width > 0;
  return turns;
}

std::vector<Turn> turnsOf(const ir::Program& program) {
  std::vector<Turn> turns;
  std::map<ir::RelationName, size_t> lastReaders;
  for (const ir::Stratum& stratum : program.strata) {
    for (const ir::RelationName& name : stratum.query.plan.freeRelations())
      lastReaders[name] = turns.size();
    turns.push_back({stratum.defines});
  }
  for (const ir::RelationName& name : program.outputs) lastReaders.erase(name);
  for (const auto& [name, reader] : lastReaders) turns[reader].frees.push_back(name);
  return turns;
}

StrataRun::StrataRun(const DatabaseState& like, QueryOptions options)
    : database_(std::make_shared<rt::Dataset>(), like), options_(std::move(options)) {
  options_.entailment = Entailment::None;
}

void StrataRun::run(const ir::Program& program, RunControl& control, const Inspector& inspect) {
  const ir::Program fused = asItRuns(program, options_);
  const auto compiled = [&](size_t stratum, rt::ResultSink& sink) {
    runStratum(fused.strata[stratum], sink, control, inspect);
  };
  takeTurns(turnsOf(fused), compiled, data());
}

ir::Query StrataRun::withoutEmptyReads(ir::Query query) {
  for (const ir::RelationName& name : ir::RelationSet(query.plan.freeRelations())) {
    if (data().relations().byName.at(name).rows().count > 0) continue;
    query.plan = ir::replaceReads(query.plan, name, [](const ir::Read& read) {
      return ir::nothing(ir::Plan(read).schema());
    });
  }
  return query;
}

void StrataRun::runStratum(const ir::Stratum& stratum, rt::ResultSink& sink, RunControl& control,
                           const Inspector& inspect) {
  const frontend::Lowered lowered{withoutEmptyReads(stratum.query)};
  if (inspect) {
    Stages inspected(database_, lowered, options_);
    control.forgetResultRows();
    inspect(stratum, inspected);
  }
  Stages stages(database_, lowered, options_);
  stages.run(sink, control);
  timings_.planSeconds += stages.timings.planSeconds;
  timings_.compileSeconds += stages.timings.compileSeconds;
  timings_.runSeconds += stages.timings.runSeconds;
}

}  // namespace trivium
