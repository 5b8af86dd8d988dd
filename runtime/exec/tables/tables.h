#pragma once

// Rows that are written once and then read: tables, their indexes, and the result.

#include <vector>

#include "runtime/exec/rows/kept_texts.h"
#include "runtime/exec/sort/row_order.h"
#include "runtime/exec/state.h"
#include "runtime/store/relations.h"

namespace trivium::rt {

class FixedTable final : public State {
 public:
  /// Of packed rows.
  FixedTable(std::span<const TermId> words, const Layout& layout);

  const void* shared() const override { return &view_; }

 private:
  ColumnList rows_;
  ColumnSpan view_;
};

class TableState final : public TextKeepingState {
 public:
  TableState(const resource::Table& spec, const Layout& layout, Execution& execution);

  const void* shared() const override { return &view_; }
  void* own(unsigned thread) override { return pending_[thread].rows.buffer(); }
  void makeRoom(unsigned thread) override;
  Value keep(unsigned thread, Value computed) override {
    Pending& pending = pending_[thread];
    return dropsRows() ? pending.untestedTexts.store(TextArena::read(computed), computed.tag.kind)
                       : pending.texts.keep(computed);
  }
  uint64_t finish() override;
  void reset() override;
  uint64_t bytes() const override {
    return bytesOfAll(pending_) + rows_.bytes() + bytesOfAll(texts_);
  }

 private:
  struct Pending {
    explicit Pending(const Layout& layout) : rows(layout) {}
    uint64_t bytes() const { return rows.bytes() + texts.bytes(); }

    ColumnList rows;
    KeptTexts texts;
    /// Where rows are dropped: so many have been tested, and the others' texts are apart.
    uint64_t tested = 0;
    TextArena untestedTexts;
    /// The rows start with as many as will be read, and the last of those is a bound on all.
    bool hasBound = false;
    /// Of the texts, when those of dropped rows were last dropped too.
    uint64_t bytesInUse = 0;
  };

  bool dropsRows() const { return spec_.firstRows && !spec_.order.empty(); }
  /// Drops the rows that cannot be among the first ones.
  void narrow(Pending& pending, unsigned thread) const;
  /// Copies the texts of the rows from number `first` on.
  void moveTexts(const ColumnList& rows, uint64_t first, KeptTexts& to) const;

  const resource::Table& spec_;
  const Layout& layout_;
  Execution& execution_;
  std::vector<RowOrder::Key> keys_;
  std::vector<PerThread<Pending>> pending_;
  ColumnList rows_;
  /// They outlast a reset, as an index of the rows may.
  std::vector<KeptTexts> texts_;
  ColumnSpan view_;
};

class IndexState final : public State {
 public:
  IndexState(const resource::Index& spec, Execution& execution)
      : spec_(spec), execution_(execution) {}

  const void* shared() const override { return &index_.view(); }
  uint64_t finish() override;
  void reset() override { finish(); }
  void prepare() override;
  uint64_t rowsToPrepare() const override;
  uint64_t bytes() const override;

 private:
  const resource::Index& spec_;
  Execution& execution_;
  Index index_;
  bool isStale_ = false;
};

/// An index of a finished relation, which keeps it for later strata.
class StoredIndexState final : public State {
 public:
  StoredIndexState(const StoredRelation& relation, const resource::Index& spec, ThreadPool& pool)
      : relation_(relation), spec_(spec), pool_(pool) {}

  const void* shared() const override { return &view_; }
  void prepare() override {
    if (!view_.offsets) view_ = relation_.index(spec_.columns, pool_);
  }
  uint64_t rowsToPrepare() const override {
    return view_.offsets || relation_.hasIndex(spec_.columns) ? 0 : relation_.rows().count;
  }

 private:
  const StoredRelation& relation_;
  const resource::Index& spec_;
  ThreadPool& pool_;
  IndexView view_{};
};

/// Hands rows to the result sink in batches. Generated code makes room after each row of a layout
/// with paths, since their cells do not last.
class OutputState final : public TextKeepingState {
 public:
  OutputState(const Layout& layout, Execution& execution);

  void* own(unsigned thread) override { return batches_[thread].buffer(); }
  void makeRoom(unsigned thread) override;
  Value keep(unsigned thread, Value computed) override {
    return texts_[thread].store(TextArena::read(computed), computed.tag.kind);
  }
  uint64_t finish() override;

 private:
  Execution& execution_;
  std::vector<PerThread<ColumnList>> batches_;
  std::vector<PerThread<TextArena>> texts_;
};

}  // namespace trivium::rt
