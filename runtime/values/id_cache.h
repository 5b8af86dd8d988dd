#pragma once

#include <vector>

#include "runtime/values/workspace.h"

namespace trivium::rt {

/// The ids that one thread has given to computed values. The same ones come again and again, as
/// keys of groups, costs or levels, and then need no text, no lock and no look-up in the data.
class IdCache {
 public:
  const IdCacheView& view() const { return view_; }
  /// Of a bound value that has none.
  TermId idOf(Value value, Workspace& space);

 private:
  TermId idOfNumber(Value value, Workspace& space);
  TermId idOfText(Value value, Workspace& space);
  Value* placeFor(Value value) { return &entries_[view_.placeOf(value.payload)]; }
  void add(Value entry);

  /// The payload of a text's entry is its hash, made negative so that it is no address.
  std::vector<Value> entries_ = std::vector<Value>(64);
  IdCacheView view_{entries_.data(), entries_.size() - 2};
  size_t additions_ = 0;
  QueryTerms::SpareIds spare_;
};

}  // namespace trivium::rt
