#pragma once

#include <deque>

#include "driver/program/live_relation.h"
#include "driver/program/strata.h"
#include "driver/reuse/change_query.h"

namespace trivium {

/// Keeps all relations of a program true while its inputs change. A plain stratum follows a small
/// change by deleting and rederiving. Otherwise it runs again, and only what differs is passed on.
class LiveRun {
 public:
  /// Runs it. The relations of `strata` must hold the inputs.
  LiveRun(const ir::Program& program, StrataRun& strata, Equipment& equipment, RunControl& control);

  LiveRelation& operator[](const ir::RelationName& name) { return relations_.at(name); }
  /// Passes on the changes of the inputs.
  void propagate(RunControl& control);

  // For all relations.
  void settle();
  void undo();

 private:
  struct Part {
    std::optional<ir::PlainStratum> plain;
    ir::Stratum whole;
    /// What it reads and has seen change. The queries are for these.
    ir::RelationSet changed;
    ChangeQuery doubted, found;
  };
  using Outcome = std::vector<RowSet>;

  void runWhole(const ir::Stratum& stratum, RunControl& control);
  void runAgain(const Part& part, RunControl& control);
  /// False if the change has turned out too large.
  bool follow(Part& part, const ir::PlainStratum& plain, RunControl& control);
  Outcome outcomeOf(const Part& part, ChangeQuery& compiled,
                    const std::function<ir::Stratum()>& stratum, RunControl& control);
  rt::StoredRelation take(const ir::RelationName& name);

  StrataRun& strata_;
  Equipment& equipment_;
  std::deque<Part> parts_;
  std::map<ir::RelationName, LiveRelation> relations_;
  uint64_t changes_ = 0;
};

}  // namespace trivium
