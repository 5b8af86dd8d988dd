#pragma once

// Reads resource::Pairs, and proposes to them.

#include "codegen/llvm/structures/lookups.h"
#include "codegen/llvm/structures/sets.h"

namespace trivium::codegen {

void forEachPair(Context& c, const plan::Lookup& lookup, const Row& keys,
                 const std::optional<Morsel>& morsel, const RowBody& body);

Word countPairs(Context& c, ResourceId pairs, Val<TermId> key);

void prefetchList(Context& c, ResourceId pairs, Val<TermId> key);

/// Collects the terms for one key in a bitmap, and proposes them when another key comes.
class PairProposer {
 public:
  PairProposer(Context& c, ResourceId target);

  void propose(Val<TermId> key, Val<TermId> term);
  /// Proposes all terms that `source` has at `sourceKey`, or emits `otherwise`.
  void unite(Val<TermId> key, ResourceId source, Val<TermId> sourceKey, const Body& otherwise);

 private:
  void turnTo(Val<TermId> key);
  void flush();

  Context& c_;
  ResourceId target_;
  Bitmap terms_;
  Local<TermId> key_;
};

}  // namespace trivium::codegen
