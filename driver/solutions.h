#pragma once

#include <mutex>
#include <optional>
#include <span>

#include "runtime/write/row_reader.h"

namespace trivium {

/// Keeps the rows of a query beyond its run, as terms.
class Solutions final : public rt::ResultSink {
 public:
  /// Until a query has run, there is the one solution that binds nothing.
  explicit Solutions(const rt::Dictionary& data) : dataTerms_(data.size()) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, const uint32_t* rows, size_t count) override;
  void finish() override { reader_.reset(); }

  size_t size() const { return size_; }
  /// A term of the data, one that the query made, or Unbound.
  rt::TermId at(size_t row, size_t column) const { return cells_[row * width_ + column]; }
  /// The text of a term that the query made; nothing for one of the data.
  std::optional<std::string_view> madeText(rt::TermId term) const;

 private:
  rt::TermId cellOf(const uint32_t* row, size_t column);

  uint32_t dataTerms_;
  rt::Dictionary made_;
  rt::GrowingArray<rt::TermId> cells_;
  size_t width_ = 0;
  size_t size_ = 1;
  std::mutex mutex_;
  std::optional<rt::RowReader> reader_;
};

}  // namespace trivium
