#pragma once

// The rules of a Datalog program as ways to prove its facts.

#include <map>

#include "driver/datalog/values.h"
#include "driver/program/strata.h"
#include "driver/why/theory.h"
#include "frontend/datalog/lower/lower.h"
#include "frontend/datalog/lower/rules.h"

namespace trivium::proofs {

namespace dl = frontend::datalog;

/// For a relation with a subsumptive rule, the one that has all rows which it has ever had.
using Histories = std::map<dl::RelationId, dl::RelationId>;

class DatalogWays {
 public:
  /// `run` has the rows of all feeds, and of all relations in the program's strata.
  DatalogWays(const dl::Program& program, const Histories& histories, StrataRun& run,
              RunControl& control);

  /// Its ways refer to this. Its first relations are the program's, and it lacks `stepFor`.
  Theory theory(const std::vector<dl::Feed>& feeds);
  /// As a program would write it.
  std::string spell(dl::TypeId type, TermId value) const;

 private:
  Way wayOf(dl::Rule rule, const dl::Stratum& stratum, std::string name);
  /// The relation of the rows of `source` without the columns that `atom` leaves open.
  size_t projectionOf(const dl::Atom& atom, dl::RelationId source);
  Condition conditionFor(const dl::Literal& literal, const dl::Rule& rule,
                         std::vector<dl::VariableId>& shown) const;
  /// `rule` has the cells of an instance as its head, of which `head` are the first.
  ir::Query instancesOf(dl::Rule rule, const std::vector<dl::Term>& head,
                        const ir::Relation& wanted);
  ir::Relation store(const ir::Plan& rows, const std::vector<ir::Var>& columns,
                     const std::vector<dl::Place>& places);

  const dl::Program& program_;
  const Histories& histories_;
  StrataRun& run_;
  RunControl& control_;
  datalog::ValueMaker values_;
  /// By RelationId, and one more for the wanted facts.
  std::vector<ir::Relation> relations_;
  Theory theory_;
  std::map<std::pair<dl::RelationId, std::vector<size_t>>, size_t> projections_;
};

/// Gives a failure of a rule its place.
void evaluate(const dl::LoweredProgram& lowered, const dl::Program& program, StrataRun& run,
              RunControl& control);

}  // namespace trivium::proofs
