#pragma once

// The stretches of a pipeline in which repeated rows count for nothing: before a Dedupe, a
// fixpoint's member, MIN or MAX, or a limit of one row, and within a Probe or a search.

#include <functional>

#include "plan/program.h"

namespace trivium::plan {

/// All runs of some chains that feed one set. A row that repeats one of an earlier run may go too.
struct Runs {
  /// The registers that differ from one run to the next.
  ir::VarSet varying;
  /// Takes the sets that must be emptied before the first run.
  std::vector<ResourceId>& sets;
};

struct SetRegion {
  Chain& chain;
  /// Positions in `chain`. Whoever adds or removes operators keeps `end` true.
  size_t begin, end;
  /// The registers that are read after `end`.
  ir::VarSet readLater;
  /// Null unless it begins with its chain, and its rows are compared with those of other runs.
  const Runs* runs = nullptr;
  /// The operators before this position lead up to the loop that threads share out, and must stay.
  size_t firstFree = 0;
  /// It ends at its first row anyway.
  bool endsAtFirstRow = false;

  /// The registers that are read from this position on.
  ir::VarSet readFrom(size_t position) const;
};

/// Inner regions come first. Returns the sets that must be reset before the pipeline runs.
std::vector<ResourceId> forEachSetRegion(Pipeline& pipeline, const Program& program,
                                         const std::function<void(SetRegion&)>& visit);

}  // namespace trivium::plan
