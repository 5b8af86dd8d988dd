#pragma once

// The upkeep of a TermList. A short one is only an array. It gains a bitmap as soon as that is
// about as small, and otherwise a hash table once it is too long to scan.

#include "runtime/exec/rows/term_marks.h"

namespace trivium::rt {

/// Makes room for `added` more terms, and returns where they go.
TermId* extend(TermList& list, uint32_t added);

/// Brings the table up to date with the terms from `list.old` on.
void updateTable(TermList& list);

void release(TermList& list);

/// Copies those of the marked terms that the list lacks, and clears the marks. Returns their end.
TermId* moveMissing(TermMarks& marks, const TermList& list, TermId* out);

inline bool hasBitmap(const TermList& list) {
  return list.table && list.firstWord != TermList::kHashed;
}

}  // namespace trivium::rt
