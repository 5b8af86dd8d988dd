#pragma once

#include <mutex>

#include "driver/results/result_terms.h"
#include "driver/tensor/axes.h"
#include "driver/tensor/output_folder.h"
#include "driver/tensor/scratch_array.h"

namespace trivium::tensor {

/// The entries of a tensor, in scratch files. They arrive as rows of terms. Then the terms of each
/// axis are numbered, and at last the entries are sorted.
class Entries final : public rt::ResultSink {
 public:
  /// `onAllRows` is called while the terms can still be numbered.
  Entries(const Axes& axes, bool entitiesOnly, std::string folder, std::function<void()> onAllRows);

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override;
  void consume(unsigned thread, rt::ColumnSpan rows) override;
  void finish() override { onAllRows_(); }

  /// Numbers the terms of these columns in the order of their bytes, and writes a line for each.
  /// Returns how many there are.
  uint64_t number(const std::vector<size_t>& columns, OutputFile& dictionary);
  /// Also adds up the rows with equal coordinates.
  void sort();

  uint64_t skippedRows() const { return skippedRows_; }
  /// The columns that are axes.
  const std::vector<size_t>& axisColumns() const { return axisColumns_; }
  size_t size() const { return order_.size(); }
  uint32_t coordinate(size_t entry, size_t column) const { return cell(order_[entry].row, column); }
  double value(size_t entry) const { return values_[order_[entry].row]; }

 private:
  struct Place {
    /// The first two coordinates, which decide most comparisons.
    uint64_t key;
    uint64_t row;
  };

  uint32_t& cell(size_t row, size_t column) const {
    return cells_[row * axes_.names.size() + column];
  }
  std::strong_ordering compare(const Place& one, const Place& other) const;

  const Axes& axes_;
  bool entitiesOnly_;
  std::string folder_;
  std::function<void()> onAllRows_;
  std::vector<size_t> axisColumns_;
  std::mutex mutex_;
  std::optional<ResultTerms> terms_;
  ScratchArray<uint32_t> cells_{folder_};
  /// A double counts exactly up to 2^53.
  ScratchArray<double> values_{folder_};
  ScratchArray<Place> order_{folder_};
  uint64_t skippedRows_ = 0;
};

}  // namespace trivium::tensor
