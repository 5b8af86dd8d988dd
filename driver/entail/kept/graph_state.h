#pragma once

#include "driver/entail/kept/afresh.h"
#include "driver/entail/kept/findings.h"
#include "driver/entail/kept/watchers.h"

namespace trivium {

/// What all queries for one change share.
struct MaintenanceWork {
  /// Its dictionary gains the terms that they make.
  rt::Dataset& data;
  const Deriving& with;
  /// Tells this change from others.
  uint64_t change;
  uint64_t rowsLeft;
};

struct PackedRows {
  size_t width = 0;
  rt::GrowingArray<uint32_t> words;
};

/// One graph with all that is inferred, at one moment, for watchers to ask about.
class GraphState {
 public:
  using Take = std::function<void(const Findings&)>;

  GraphState(MaintenanceWork& work, rt::TermId graph, const rt::Layers& layers);

  const rt::Partition& stated(rt::TermId predicate) { return at(predicate, rt::Holds::Stated); }
  const rt::Partition& shown(rt::TermId predicate);

  // These throw TooMuchWork. They run no query that is sure to give nothing of use.

  /// Runs the watcher's query on those of the triples that match its pattern.
  void askAbout(Watcher& watcher, rt::TermId predicate, const rt::Pairs& pairs, const Take& take);
  void askAboutSolutions(Watcher& watcher, const PackedRows& solutions, const Take& take);

 private:
  using Settled = std::map<ir::Var, rt::TermId>;

  const rt::Partition& at(rt::TermId predicate, rt::Holds holds);
  /// Nothing for an open variable, and Unbound for a constant that the data lacks.
  std::optional<rt::TermId> idOf(const ir::Operand& operand, const Settled& settled) const;
  bool mayHaveSolutions(const Watcher& watcher, const Settled& settled);
  bool onlyRestatesPremises(const Watcher& watcher, const Settled& settled) const;
  void run(ChangeQuery& compiled, const std::function<ir::Query()>& query, PackedRows changed,
           const Settled& settled, const Take& take);

  MaintenanceWork& work_;
  rt::TermId graph_;
  std::shared_ptr<rt::Dataset> view_;
  std::map<rt::PartitionKey, rt::Partition> partitions_;
};

}  // namespace trivium
