#pragma once

#include "runtime/exec/state.h"
#include "runtime/store/gatherer.h"

namespace trivium::rt {

class GatheredState final : public InvokedState {
 public:
  GatheredState(const resource::Gathered& spec, const Dataset& data, unsigned threads)
      : isByKey_(spec.isByKey), gatherer_(data, spec.triples), buffers_(threads) {}

  /// The rows last until the thread asks again.
  RowSpan rowsFor(unsigned thread, const TermId* arguments) override {
    Buffers& own = buffers_[thread];
    if (!isByKey_) {
      own.pairs = gatherer_.pairsIn({arguments[0], arguments[1], arguments[2], arguments[3]});
      return asRows(own.pairs);
    }
    own.rows.truncate(0);
    gatherer_.addRowsWith(arguments[0], own.rows);
    return asRows({own.rows.data(), own.rows.size()}, gatherer_.width());
  }

 private:
  struct Buffers {
    Pairs pairs;
    GrowingArray<TermId> rows;
  };

  bool isByKey_;
  Gatherer gatherer_;
  std::vector<PerThread<Buffers>> buffers_;
};

}  // namespace trivium::rt
