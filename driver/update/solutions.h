#pragma once

#include <functional>
#include <mutex>

#include "driver/results/result_terms.h"

namespace trivium {

/// Keeps the rows of an update's query beyond its run. Until one has run, there is the one solution
/// that binds nothing.
class Solutions final : public rt::ResultSink {
 public:
  using TermsOfData = std::function<const rt::Dictionary&()>;

  /// The data is what is updated; entailment may show the query more terms than it has. It is asked
  /// for when the run starts, since saturating it for the query makes a new version.
  explicit Solutions(TermsOfData termsOfData) : termsOfData_(std::move(termsOfData)) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, rt::ColumnSpan rows) override;
  void finish() override {}

  size_t size() const { return size_; }
  /// A term of the data, one that the query made, or Unbound.
  rt::TermId at(size_t row, size_t column) const { return cells_[row * width_ + column]; }
  std::optional<std::string_view> madeText(rt::TermId term) const { return terms_->madeText(term); }

 private:
  TermsOfData termsOfData_;
  std::optional<ResultTerms> terms_;
  rt::GrowingArray<rt::TermId> cells_;
  size_t width_ = 0;
  size_t size_ = 1;
  std::mutex mutex_;
};

}  // namespace trivium
