#pragma once

// Makes the indexes of a PieceDirectory, each from terms to the numbers of drafts.

#include "runtime/store/changes.h"

namespace trivium::rt {

/// Whether they are too many to ask each for a term.
bool needDirectory(const std::vector<Draft>& drafts);
Index draftsByEnd(const std::vector<Draft>& drafts, Side side, ThreadPool& pool);
Index draftsByPredicate(const std::vector<Draft>& drafts, ThreadPool& pool);

}  // namespace trivium::rt
