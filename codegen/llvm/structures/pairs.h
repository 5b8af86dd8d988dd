#pragma once

// Reads resource::Pairs, and proposes to them.

#include "codegen/llvm/structures/lookups.h"
#include "codegen/llvm/structures/sets.h"

namespace trivium::codegen {

void forEachPair(Context& c, const plan::Lookup& lookup, const std::vector<Word>& keys,
                 const std::optional<Morsel>& morsel, const RowBody& body);

void prefetchList(Context& c, ResourceId pairs, Word key);

/// Collects the terms for one key in a bitmap, and proposes them when another key comes.
class PairProposer {
 public:
  PairProposer(Context& c, ResourceId target);

  void propose(Word key, const Cell& term);
  /// Proposes all terms that `source` has at `sourceKey`, or emits `otherwise`.
  void unite(Word key, ResourceId source, Word sourceKey, const Body& otherwise);

 private:
  void turnTo(Word key);
  void flush();

  Context& c_;
  ResourceId target_;
  Bitmap terms_;
  Local<uint32_t> key_;
};

}  // namespace trivium::codegen
