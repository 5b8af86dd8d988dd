#pragma once

#include <functional>
#include <mutex>

#include "driver/results/result_terms.h"
#include "trivium/table.h"

namespace trivium {

/// Gathers the rows of a run into tables.
class TableBuilder final : public rt::ResultSink {
 public:
  /// Each table but the last has `mostRows`. Only a result without rows gives an empty one.
  TableBuilder(ResultForm form, const Prefixes& prefixes, size_t mostRows,
               std::function<void(Table)> take);

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, rt::ColumnSpan rows) override;
  void finish() override;

 private:
  void append(rt::ColumnSpan rows, size_t column);
  Table::Code codeAmongFew(rt::TermId term);
  Table::Code codeOf(rt::TermId term);
  Table complete();
  void handOn();

  Table empty_, table_;
  size_t mostRows_;
  std::function<void(Table)> take_;
  bool hasHandedOn_ = false;
  bool hasFailed_ = false;
  std::mutex mutex_;
  std::optional<ResultTerms> terms_;
  /// Those of `table_`, by column. These grow without copying.
  std::vector<rt::GrowingArray<Table::Code>> cells_;
  /// By id, once there are too many terms to search among them: its pages cost microseconds each.
  rt::ByTerm<Table::Code> codes_{0, rt::Density::Sparse};
  /// The ids that have a code, in the order of those.
  std::vector<rt::TermId> coded_;
};

}  // namespace trivium
