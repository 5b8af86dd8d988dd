#include "runtime/exec/tables/tables.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/rows/owners.h"
#include "runtime/exec/sort/runs.h"
#include "runtime/exec/sort/sorter.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kRowsPerBatch = 1024, kFewestRowsToNarrow = 256;
constexpr uint64_t kMostRowsInOrder = 1 << 15, kMostBlocksInOrder = 16;
constexpr uint64_t kFewestBytesToDrop = 1 << 18;

std::vector<RowOrder::Key> sortKeysOf(const resource::Table& spec, const Layout& layout) {
  std::vector<RowOrder::Key> keys;
  keys.reserve(spec.order.size());
  for (const auto [column, descending] : spec.order)
    keys.push_back({column, layout[column], descending});
  return keys;
}

}  // namespace

FixedTable::FixedTable(std::span<const TermId> words, const Layout& layout) : rows_(layout) {
  const uint32_t width = wordsOf(layout);
  const RowSpan packed = asRows(words, width);
  rows_.resize(packed.count);
  for (uint64_t row = 0; row < packed.count; ++row)
    rows_.setPacked(row, packed.words + row * width);
  view_ = rows_.span();
}

TableState::TableState(const resource::Table& spec, const Layout& layout, Execution& execution)
    : spec_(spec),
      layout_(layout),
      execution_(execution),
      keys_(sortKeysOf(spec, layout)),
      rows_(layout),
      view_(rows_.span()) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread) pending_.emplace_back(layout);
}

void TableState::makeRoom(unsigned thread) {
  const Spilling spilling;
  Pending& pending = pending_[thread];
  if (dropsRows()) narrow(pending, thread);
  if (pending.rows.size() >= pending.rows.capacity() / 4 * 3) pending.rows.grow();
  // Rows are tested while they are still in the cache.
  if (dropsRows()) pending.rows.allowAtMost(kRowsPerBatch);
}

void TableState::narrow(Pending& pending, unsigned thread) const {
  ColumnList& rows = pending.rows;
  const uint64_t wanted = *spec_.firstRows;
  if (pending.hasBound) {
    const std::vector<uint64_t> kept =
        RowOrder(rows.span(), keys_, execution_).thoseBefore(wanted - 1, pending.tested, thread);
    rows.gather(pending.tested, rows.span(), kept);
    rows.resize(pending.tested + kept.size());
  }
  moveTexts(rows, pending.tested, pending.texts);
  pending.untestedTexts.clear();
  if (rows.size() / 2 >= wanted && rows.size() >= kFewestRowsToNarrow) {
    const ColumnList best = sortRows(RowOrder(rows.span(), keys_, execution_), layout_,
                                     {wanted, wanted - 1}, execution_, thread);
    rows.resize(0);
    rows.append(best.span());
    pending.hasBound = wanted > 0;
    if (pending.texts.bytes() > 4 * pending.bytesInUse + kFewestBytesToDrop) {
      KeptTexts used;
      moveTexts(rows, 0, used);
      pending.texts = std::move(used);
      pending.bytesInUse = pending.texts.bytes();
    }
  }
  pending.tested = rows.size();
}

void TableState::moveTexts(const ColumnList& rows, uint64_t first, KeptTexts& to) const {
  for (size_t column = 0; column < layout_.size(); ++column) {
    if (layout_[column] != Type::Value) continue;
    for (uint64_t number = first; number < rows.size(); ++number) {
      uint32_t* cell = rows.placeOf(column, number);
      if (pointsToText(cellAt<Value>(cell))) setCell(cell, to.keep(cellAt<Value>(cell)));
    }
  }
}

uint64_t TableState::finish() {
  const Spilling spilling;
  texts_.clear();
  rows_.release();
  for (Pending& each : pending_) {
    if (dropsRows()) moveTexts(each.rows, each.tested, each.texts);
    &each == &pending_.front() ? std::swap(rows_, each.rows)
                               : appendWith(execution_.pool(), rows_, each.rows.span());
    if (each.texts.bytes() > 0) texts_.push_back(std::move(each.texts));
    each = Pending(layout_);
  }
  if (!spec_.order.empty()) {
    rows_ = sortWithinBudget(std::exchange(rows_, ColumnList(layout_)), layout_, keys_,
                             spec_.firstRows.value_or(UINT64_MAX), execution_);
  }
  view_ = rows_.span();
  return 0;
}

void TableState::reset() {
  rows_.release();
  view_ = rows_.span();
}

uint64_t IndexState::finish() {
  // Or the indexes of two rounds would be in memory at once.
  if (!std::exchange(isStale_, true)) index_ = Index();
  return 0;
}

void IndexState::prepare() {
  if (!std::exchange(isStale_, false)) return;
  const Spilling spilling;
  index_ = Index(execution_.tableOf(spec_.table), execution_.resource(spec_.table).layout,
                 spec_.columns, &execution_.pool());
}

uint64_t IndexState::rowsToPrepare() const {
  return isStale_ ? execution_.tableOf(spec_.table).count : 0;
}

uint64_t IndexState::bytes() const {
  const IndexView& view = index_.view();
  const uint64_t restWidth =
      wordOrder(execution_.resource(spec_.table).layout, spec_.columns).size() - 1;
  const uint64_t directory = view.keys ? view.positions + 2 * (uint64_t{view.slotMask} + 1) : 0;
  return (view.rows * restWidth + view.positions + directory) * sizeof(uint32_t);
}

OutputState::OutputState(const Layout& layout, Execution& execution)
    : execution_(execution), texts_(execution.threads()) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread)
    batches_.emplace_back(layout).reserve(kRowsPerBatch);
}

void OutputState::makeRoom(unsigned thread) {
  const ColumnSpan rows = batches_[thread].span();
  if (rows.count == 0) return;
  if (thread == 0 && execution_.runsInOrder()) {
    execution_.sink().consumeInOrder(rows, execution_.pool());
  } else {
    execution_.sink().consume(thread, rows);
  }
  execution_.control().countResultRows(rows.count);
  batches_[thread].resize(0);
  // A larger batch keeps the other threads busy with writing it.
  if (execution_.runsInOrder() && rows.count == batches_[thread].capacity() &&
      rows.count < kMostRowsInOrder && texts_[thread].blocks() < kMostBlocksInOrder)
    batches_[thread].grow();
  texts_[thread].clear();
}

uint64_t OutputState::finish() {
  for (unsigned thread = 0; thread < batches_.size(); ++thread) makeRoom(thread);
  return 0;
}

}  // namespace trivium::rt
