#pragma once

// Loops over the rows of resources.

#include "codegen/llvm/cells.h"

namespace trivium::codegen {

/// One thread's part of the loop that opens a pipeline.
struct Morsel {
  Val<uint64_t> begin, end;
  /// Receives the size of the whole loop.
  Local<uint64_t> extent;
};

using RowBody = std::function<void(const StoredRow&)>;

/// Emits `body` once, in a loop over the rows that `lookup` asks for.
void forEachRow(Context& c, const plan::Lookup& lookup, const std::vector<Word>& keys,
                const std::optional<Morsel>& morsel, const RowBody& body);

void forEachCommonTerm(Context& c, const plan::Merge& merge,
                       const std::array<std::vector<Word>, 2>& keys,
                       const std::function<void(Word)>& body);

/// Jumps to `found` if a growing relation has a row that starts with the words of `identity`.
void jumpIfContained(Context& c, ResourceId growing, const std::vector<Word>& identity,
                     Label found);

}  // namespace trivium::codegen
