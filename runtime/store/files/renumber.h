#pragma once

#include <vector>

#include "runtime/store/changes.h"

namespace trivium::rt {

/// Gives the terms that `drafts` use new ids without gaps, and returns the old id of each, Unbound
/// first. The drafts end up with the new ids, and in their order.
///
/// IRIs come first, then blank nodes, then the literals of one partition after another, in the
/// order of their subjects. Keys that share an index so lie close together, which keeps its
/// directory small and its reads local. Triple terms count as literals, and `parts` is set to their
/// TripleIndex.
GrowingArray<TermId> renumber(std::vector<Draft>& drafts, std::vector<Draft>& parts,
                              const Dictionary& dictionary, ThreadPool& pool);

}  // namespace trivium::rt
