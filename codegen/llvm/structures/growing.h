#pragma once

// Reads the relations of a fixpoint that is evaluated in rounds.

#include "codegen/llvm/structures/lookups.h"

namespace trivium::codegen {

void forEachGrowingRow(Context& c, const plan::Lookup& lookup, const std::vector<Word>& keys,
                       const std::optional<Morsel>& morsel, const RowBody& body);

/// Emits `body` for the case that a growing relation has a row that starts with the words of
/// `identity`.
void withGrowingRow(Context& c, ResourceId growing, const std::vector<Word>& identity,
                    const RowBody& body);

Word countGrowingRows(Context& c, ResourceId id, const std::vector<Word>& keys);

}  // namespace trivium::codegen
