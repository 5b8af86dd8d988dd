#pragma once

#include <mutex>

#include "driver/results/result_terms.h"
#include "runtime/write/result_sink.h"

namespace trivium::owl {

/// The cells of a result, row after row.
class CellCollector final : public rt::ResultSink {
 public:
  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned /*threads*/) override {
    terms_.emplace(columns, terms);
    width_ = columns.size();
  }
  void consume(unsigned /*thread*/, rt::ColumnSpan rows) override {
    const std::lock_guard lock(mutex_);
    for (size_t row = 0; row < rows.count; ++row) {
      for (size_t column = 0; column < width_; ++column)
        cells.push_back(terms_->at(rows.from(row), column));
    }
  }
  void finish() override {}

  std::vector<rt::TermId> cells;

 private:
  std::optional<ResultTerms> terms_;
  size_t width_ = 0;
  std::mutex mutex_;
};

}  // namespace trivium::owl
