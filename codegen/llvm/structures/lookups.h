#pragma once

// Loops over the rows of resources.

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// One thread's part of the loop that opens a pipeline.
struct Morsel {
  Val<uint64_t> begin, end;
  /// Receives the size of the whole loop.
  Local<uint64_t> extent;
};

/// The part of the range from `begin` to `end` that falls to this call of the pipeline.
template <class T>
std::pair<Val<T>, Val<T>> share(Val<T> begin, Val<T> end, const std::optional<Morsel>& morsel) {
  if (!morsel) return {begin, end};
  morsel->extent.set((end - begin).template as<uint64_t>());
  return {begin + morsel->begin.as<T>(), begin + morsel->end.as<T>()};
}

using RowBody = std::function<void(const StoredRow&)>;

/// For a look-up that names all columns: emits `body` for the case that `jumpIfFound` jumps.
void findWholeRow(Builder& b, const std::optional<Morsel>& morsel,
                  const std::function<void(Label found)>& jumpIfFound, const RowBody& body);

/// Emits `body` once, in a loop over the rows that `lookup` asks for.
void forEachRow(Context& c, const plan::Lookup& lookup, const Row& keys,
                const std::optional<Morsel>& morsel, const RowBody& body);

/// Of a sorted or a keyed source, for keys that leave a column open.
Word countRows(Context& c, ResourceId source, const Row& keys);

}  // namespace trivium::codegen
