// Runs as much of a Datalog program as a fact depends on, keeps all of it, and proves the fact.

#include <fmt/format.h>

#include "driver/datalog/prepared.h"
#include "driver/typed_errors.h"
#include "driver/why/datalog_ways.h"
#include "driver/why/steps.h"
#include "frontend/datalog/check.h"
#include "frontend/datalog/strata.h"
#include "support/control/checkpoint.h"
#include "trivium/watchdog.h"

namespace trivium::proofs {
namespace {

dl::Program programAsking(std::vector<Source> pieces, Source fact, const DatalogOptions& given) {
  fact.text.erase(fact.text.find_last_not_of(" \t\r\n") + 1);
  if (!fact.text.ends_with('.')) fact.text += '.';
  dl::Options options{given.includeFolders, given.macros, given.preprocesses, given.isLegacy};
  options.endsInFactToProve = true;
  pieces.push_back(std::move(fact));
  return dl::check(pieces, options);
}

/// Adds a relation that has all rows of `sources`, and puts its rules in `stratum`.
dl::RelationId addCopy(const std::vector<dl::RelationId>& sources, const std::string& suffix,
                       dl::Stratum& stratum, dl::Program& program) {
  const dl::Relation& model = program.relations[sources.front()];
  dl::Rule rule{
      .relation = program.relations.size(), .variables = model.columns, .place = model.place};
  for (const dl::Field& column : model.columns)
    rule.head.push_back({column.type, dl::Variable{rule.head.size()}});
  program.relations.push_back(
      {.name = model.name + suffix, .columns = model.columns, .place = model.place});
  stratum.relations.push_back(rule.relation);
  for (const dl::RelationId source : sources) {
    rule.body = {{dl::Atom{source, {rule.head.begin(), rule.head.end()}}}};
    stratum.rules.push_back(program.rules.size());
    program.rules.push_back(rule);
  }
  return rule.relation;
}

/// A row may follow from one that subsumption then deletes. A rule within the same stratum sees
/// each row that any other rule there sees, and so can keep them all.
Histories addHistories(dl::Program& program) {
  Histories histories;
  std::vector<dl::Stratum> later;
  for (dl::Stratum& stratum : program.strata) {
    if (!stratum.isRecursive) continue;
    for (const size_t rule : stratum.subsumptions) {
      const dl::RelationId id = program.rules[rule].relation;
      if (histories.contains(id)) continue;
      const dl::RelationId seen = addCopy({id}, "@seen", stratum, program);
      histories[id] = addCopy({id, seen}, "@ever", later.emplace_back(), program);
    }
  }
  program.strata.insert(program.strata.end(), later.begin(), later.end());
  return histories;
}

/// All relations and all stated rows last to the end.
dl::LoweredProgram loweredToKeepAll(dl::Program& program) {
  for (dl::Relation& relation : program.relations) relation.printsSize = true;
  dl::LoweredProgram lowered = lower(program);
  for (const dl::Feed& feed : lowered.feeds) lowered.program.outputs.push_back(feed.name);
  return lowered;
}

Proof proveFact(dl::Program program, const datalog::GivenRows& given, const DatalogOptions& options,
                const QueryOptions& planning, RunControl& control) {
  const dl::FactToProve& asked = *program.factToProve;
  program.strata = strataFor(program, {asked.relation});
  const Histories histories = addHistories(program);
  const dl::LoweredProgram lowered = loweredToKeepAll(program);
  StrataRun run(DatabaseState(nullptr, options.threads), planning);
  Compiler compiler(planning, run.threads(), control);
  datalog::Run{program, lowered, options, run.data(), run.threads()}.load(given);
  noteActivity("running the program");
  evaluate(lowered, program, run, control);

  std::map<dl::RelationId, LookUp> presences;
  const auto holds = [&](dl::RelationId id, Cells row) {
    const QueryAbout query = presenceIn(nameInIr(program.relations[id]));
    return presences.try_emplace(id, compiler, run.data(), query).first->second.hasRowFor(row);
  };
  DatalogWays ways(program, histories, run, control);
  Theory theory = ways.theory(lowered.feeds);
  theory.stepFor = [&](size_t id, Cells row) {
    const dl::Relation& relation = program.relations[id];
    Proof::Step step{.isSubsumed = histories.contains(id) && !holds(id, row)};
    for (size_t i = 0; i < row.size(); ++i)
      step.values.push_back(ways.spell(relation.columns[i].type, row[i]));
    step.text = fmt::format("{}({})", relation.name, fmt::join(step.values, ", "));
    return step;
  };

  datalog::ValueMaker values(program, run.data().dictionary());
  std::vector<TermId> row;
  row.reserve(asked.row.size());
  for (const dl::Term& term : asked.row) row.push_back(values.constant(term));
  Proof proof{.fact = theory.stepFor(asked.relation, row).text, .warnings = program.warnings};
  if (holds(asked.relation, row)) prove(theory, asked.relation, row, compiler, proof);
  return proof;
}

}  // namespace
}  // namespace trivium::proofs

namespace trivium {

Proof DatalogProgram::why(const Source& fact, const DatalogFacts& facts,
                          RunControl* control) const {
  const Prepared& own = *prepared_;
  RunControl unwatched;
  RunControl& inForce = control ? *control : unwatched;
  const Checkpoints checkpoints(inForce);
  return blaming<QueryError>([&] {
    frontend::datalog::Program asking = proofs::programAsking(own.pieces, fact, own.options);
    // It stores more of the inline relations, and so numbers all of them differently.
    datalog::GivenRows given;
    for (const auto& [id, rows] : own.rowsIn(facts)) {
      const auto same = std::ranges::find(asking.relations, own.checked.relations[id].name,
                                          &frontend::datalog::Relation::name);
      given.emplace(same - asking.relations.begin(), rows);
    }
    return proofs::proveFact(std::move(asking), given, own.options, own.planning, inForce);
  });
}

}  // namespace trivium
