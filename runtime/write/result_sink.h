#pragma once

#include <span>
#include <string>
#include <vector>

#include "runtime/base/columns.h"
#include "runtime/terms/query_terms.h"
#include "support/type.h"

namespace trivium::rt {

struct ResultColumn {
  std::string header;
  /// Its cells are a TermId, an int64_t, a Value or a const PathCell*.
  Type type;

  /// The header without the `?` that it may start with.
  std::string_view name() const {
    return std::string_view(header).substr(header.starts_with('?') ? 1 : 0);
  }
};

/// Takes the rows of a result while the query runs.
class ResultSink {
 public:
  virtual ~ResultSink() = default;

  /// `terms` lives until `finish` returns.
  virtual void start(std::span<const ResultColumn> columns, const QueryTerms& terms,
                     unsigned threads) = 0;
  /// Before the first row: they may repeat, as the query is taken as a set. `pool` lives until
  /// `finish` returns.
  virtual void expectRepeats(ThreadPool& /*pool*/) {}
  /// Threads call this at the same time, each with its own number. If the result has an order, all
  /// rows come from thread 0. Paths and computed texts last only for the call.
  virtual void consume(unsigned thread, ColumnSpan rows) = 0;
  /// The same from thread 0, for rows in order, while the other threads of `pool` are idle.
  virtual void consumeInOrder(ColumnSpan rows, ThreadPool& /*pool*/) { consume(0, rows); }
  virtual void finish() = 0;
};

}  // namespace trivium::rt
