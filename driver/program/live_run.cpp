#include "driver/program/live_run.h"

#include "runtime/exec/execution.h"

namespace trivium {
namespace {

/// Beyond this, compiling the rules for changes takes seconds.
constexpr size_t kLargestMaintenance = 4000;

std::vector<ir::Declared> outcomesOf(std::vector<ir::Declared> defines) {
  for (ir::Declared& each : defines) each.name = ir::PlainStratum::outcomeOf(each.name);
  return defines;
}

}  // namespace

LiveRun::LiveRun(const ir::Program& program, StrataRun& strata, Equipment& equipment,
                 RunControl& control)
    : strata_(strata), equipment_(equipment) {
  rt::Relations& stored = strata.data().relations();
  for (const ir::Declared& input : program.inputs)
    relations_.try_emplace(input.name, input, stored);
  for (const ir::Stratum& stratum : program.strata) {
    std::optional<ir::PlainStratum> plain = ir::PlainStratum::of(stratum);
    if (plain && plain->sizeOfMaintenance() > kLargestMaintenance) plain.reset();
    const Part& part = parts_.emplace_back(Part{plain, plain ? plain->whole() : stratum});
    runWhole(part.whole, control);
    for (const ir::Declared& each : part.whole.defines) {
      stored.byName.emplace(each.name, take(ir::PlainStratum::outcomeOf(each.name)));
      relations_.try_emplace(each.name, each, stored);
    }
  }
}

void LiveRun::runWhole(const ir::Stratum& stratum, RunControl& control) {
  const ir::RelationSet& reads = stratum.query.plan.freeRelations();
  for (const ir::RelationName& name : reads) relations_.at(name).flatten(*equipment_.pools.lend());
  strata_.run({.strata = {{outcomesOf(stratum.defines), stratum.query}},
               .outputs = {reads.begin(), reads.end()}},
              control);
}

rt::StoredRelation LiveRun::take(const ir::RelationName& name) {
  return std::move(strata_.data().relations().byName.extract(name).mapped());
}

void LiveRun::runAgain(const Part& part, RunControl& control) {
  runWhole(part.whole, control);
  for (const ir::Declared& each : part.whole.defines)
    relations_.at(each.name).replace(take(ir::PlainStratum::outcomeOf(each.name)),
                                     *equipment_.pools.lend());
}

LiveRun::Outcome LiveRun::outcomeOf(const Part& part, ChangeQuery& compiled,
                                    const std::function<ir::Stratum()>& stratum,
                                    RunControl& control) {
  const rt::SparePools::Loan pool = equipment_.pools.lend();
  rt::Dataset& data = strata_.data();
  for (const ir::RelationName& name : part.changed) relations_.at(name).publish(*pool);
  for (const ir::Declared& each : part.whole.defines) relations_.at(each.name).publish(*pool);
  codegen::CompiledProgram& code =
      compiled.codeFor([&] { return stratum().query; }, data, equipment_.jit.get(), changes_);
  const Turn turn{outcomesOf(part.whole.defines)};
  takeTurns(
      {&turn, 1},
      [&](size_t /*stratum*/, rt::ResultSink& sink) {
        rt::Execution(code.manifest(), code, data, *pool, sink, control).run();
      },
      data);
  Outcome outcome;
  outcome.reserve(turn.defines.size());
  for (const auto& [name, width] : turn.defines) outcome.emplace_back(take(name), width, *pool);
  return outcome;
}

bool LiveRun::follow(Part& part, const ir::PlainStratum& plain, RunControl& control) {
  uint64_t rows = 0, changed = 0, lost = 0;
  for (const ir::Declared& each : plain.defines()) rows += relations_.at(each.name).size();
  for (const ir::RelationName& name : part.whole.query.plan.freeRelations()) {
    const LiveRelation& read = relations_.at(name);
    rows += read.size();
    changed += read.change().size();
    if ((read.change().size() == 0 && read.isFlat()) || !part.changed.insert(name).second) continue;
    part.doubted = {};
    part.found = {};
  }
  if (changed > rowsWorthFollowing(rows)) return false;
  const Outcome doubted =
      outcomeOf(part, part.doubted, [&] { return plain.doubted(part.changed); }, control);
  for (const RowSet& each : doubted) lost += each.size();
  if (lost > rowsWorthFollowing(rows)) return false;
  for (size_t i = 0; i < doubted.size(); ++i)
    relations_.at(plain.defines()[i].name).apply({RowSet(doubted[i].columns()), doubted[i]});
  const Outcome found =
      outcomeOf(part, part.found, [&] { return plain.found(part.changed); }, control);
  for (size_t i = 0; i < found.size(); ++i)
    relations_.at(plain.defines()[i].name).apply({found[i], RowSet(found[i].columns())});
  return true;
}

void LiveRun::propagate(RunControl& control) {
  ++changes_;
  const auto hasChanged = [&](const ir::RelationName& name) {
    return relations_.at(name).change().size() > 0;
  };
  for (Part& part : parts_) {
    if (std::ranges::none_of(part.whole.query.plan.freeRelations(), hasChanged)) continue;
    if (!part.plain || !follow(part, *part.plain, control)) runAgain(part, control);
  }
}

void LiveRun::settle() {
  for (auto& [name, relation] : relations_) relation.settle();
}

void LiveRun::undo() {
  std::erase_if(strata_.data().relations().byName, [](const auto& entry) {
    return entry.first.starts_with(ir::PlainStratum::outcomeOf(""));
  });
  for (auto& [name, relation] : relations_) relation.undo();
}

}  // namespace trivium
