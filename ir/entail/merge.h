#pragma once

// A merge of graphs entails more than the union of what each entails, so a plan has to tell the
// two apart. A merge is a union under a Let of a reserved name, which the optimiser inlines.

#include <vector>

#include "ir/algebra.h"

namespace trivium::ir::rdfs {

/// The matches in a merge of graphs. The scans differ only in their graph, which is no column.
Plan mergeOf(const std::vector<Scan>& scans);
/// Those that `mergeOf` made the plan from. None for any other plan.
std::vector<Scan> mergedScansOf(const Plan& plan);
bool hasMerge(const Plan& plan);

}  // namespace trivium::ir::rdfs
