#pragma once

#include <deque>

#include "frontend/frontend.h"
#include "runtime/write/row_reader.h"
#include "trivium/tensor.h"

namespace trivium::tensor {

/// A grouped count or sum. Where a value is no number, that term takes the place of the sum.
ir::Query lowerMarginal(const frontend::Lowered& lowered, const Marginal& marginal,
                        const std::string& baseIri);

/// Passes the rows of a marginal on, and throws at one whose sum is no number.
class SumCheck final : public rt::ResultSink {
 public:
  SumCheck(rt::ResultSink& next, std::string valueName)
      : next_(next), valueName_(std::move(valueName)) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, rt::ColumnSpan rows) override;
  void finish() override { next_.finish(); }

 private:
  rt::ResultSink& next_;
  std::string valueName_;
  std::deque<rt::RowReader> readers_;
};

}  // namespace trivium::tensor
