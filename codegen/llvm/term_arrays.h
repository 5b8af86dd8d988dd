#pragma once

// Resources that are addressed by the id of a term of the data.

#include "codegen/llvm/lookups.h"

namespace trivium::codegen {

/// Loops over the rows of Weights: all of them, or that of the one term in `keys`.
void forEachWeight(Context& c, ResourceId weights, const std::vector<Word>& keys,
                   const RowBody& body);

void addToSieve(Context& c, ResourceId sieve, Word term);
void findInSieve(Context& c, ResourceId sieve, Word term, const RowBody& body);

}  // namespace trivium::codegen
