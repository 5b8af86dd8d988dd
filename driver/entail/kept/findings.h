#pragma once

#include <limits>
#include <map>
#include <mutex>

#include "driver/results/result_terms.h"
#include "runtime/store/layer.h"

namespace trivium {

/// Subjects and objects, by predicate.
using TripleSet = std::map<rt::TermId, rt::Pairs>;

/// A change has turned out to touch more than it is worth following.
struct TooMuchWork : std::exception {};

/// The rows of one query of some rules.
class Findings final : public rt::ResultSink {
 public:
  /// Taking more rows throws TooMuchWork.
  explicit Findings(uint64_t mostRows = std::numeric_limits<uint64_t>::max())
      : mostRows_(mostRows) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, rt::ColumnSpan rows) override;
  void finish() override {}

  size_t width() const { return columns_.size(); }
  uint64_t rows() const { return rows_; }
  uint32_t at(uint64_t row, size_t column) const { return columns_[column][row]; }
  /// After the run: gives the terms that it has made their place in its dictionary.
  void settleIn(rt::Dictionary& dictionary);
  void addTo(TripleSet& triples) const;

 private:
  uint64_t mostRows_;
  std::mutex mutex_;
  std::optional<ResultTerms> terms_;
  uint32_t termsOfData_ = 0;
  std::vector<rt::GrowingArray<uint32_t>> columns_;
  uint64_t rows_ = 0;
};

}  // namespace trivium
