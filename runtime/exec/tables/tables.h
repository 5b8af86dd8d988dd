#pragma once

// Rows that are written once and then read: tables, their indexes, and the result.

#include <vector>

#include "runtime/exec/rows/row_list.h"
#include "runtime/exec/state.h"

namespace trivium::rt {

class FixedTable final : public State {
 public:
  FixedTable(std::vector<TermId> cells, size_t width)
      : cells_(std::move(cells)), view_(asRows(cells_, width)) {}

  const void* shared() const override { return &view_; }

 private:
  std::vector<TermId> cells_;
  RowSpan view_;
};

class TableState final : public State {
 public:
  TableState(const resource::Table& spec, const Layout& layout, Execution& execution);

  const void* shared() const override { return &view_; }
  void* own(unsigned thread) override { return pending_[thread].buffer(); }
  void makeRoom(unsigned thread) override;
  uint64_t finish() override;
  void reset() override;
  uint64_t bytes() const override { return bytesOfAll(pending_) + rows_.bytes(); }

 private:
  using RowNumbers = std::vector<const uint32_t*>;

  bool precedes(const uint32_t* a, const uint32_t* b, unsigned thread) const;
  /// The rows of one thread in order, as far as they can be among the first rows.
  RowNumbers sortedRows(unsigned thread) const;
  RowList copyOf(const RowNumbers& rows) const;

  const resource::Table& spec_;
  const Layout& layout_;
  Execution& execution_;
  uint32_t width_;
  std::vector<uint32_t> sortWords_;
  std::vector<PerThread<RowList>> pending_;
  RowList rows_;
  RowSpan view_;
};

class IndexState final : public State {
 public:
  IndexState(const resource::Index& spec, Execution& execution)
      : spec_(spec), execution_(execution) {}

  const void* shared() const override { return &index_.view(); }
  uint64_t finish() override;
  void reset() override { index_ = Index(); }
  uint64_t bytes() const override;

 private:
  const resource::Index& spec_;
  Execution& execution_;
  Index index_;
};

/// Hands rows to the result sink in batches. Generated code makes room after each row of a layout
/// with paths, since their cells do not last.
class OutputState final : public State {
 public:
  OutputState(const Layout& layout, Execution& execution);

  void* own(unsigned thread) override { return batches_[thread].buffer(); }
  void makeRoom(unsigned thread) override;
  uint64_t finish() override;

 private:
  Execution& execution_;
  std::vector<PerThread<RowList>> batches_;
};

}  // namespace trivium::rt
