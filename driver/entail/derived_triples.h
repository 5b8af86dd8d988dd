#pragma once

#include <deque>
#include <set>

#include "runtime/store/changes.h"
#include "runtime/write/result_sink.h"

namespace trivium {

/// Gathers the triples of any number of derivations on one graph, by predicate.
class DerivedTriples final : public rt::ResultSink {
 public:
  explicit DerivedTriples(rt::ThreadPool& pool) : pool_(pool), byThread_(pool.size()) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, rt::ColumnSpan rows) override;
  void finish() override {}

  /// For more, while nothing runs.
  rt::Pairs& pairsOf(rt::TermId predicate) { return pairsOf(0, predicate); }
  std::set<rt::TermId> predicates();
  /// Takes out a predicate's pairs, sorted and once each.
  rt::Pairs take(rt::TermId predicate);

 private:
  rt::Pairs& pairsOf(unsigned thread, rt::TermId predicate) {
    return byThread_[thread].of({rt::TermId::Unbound, predicate}).added;
  }

  rt::ThreadPool& pool_;
  std::deque<rt::Changes> byThread_;
};

}  // namespace trivium
