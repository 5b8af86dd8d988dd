#include "runtime/exec/tables/tables.h"

#include "runtime/exec/execution.h"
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
    keys.push_back({wordsOf(layout, column), layout[column], descending});
  return keys;
}

}  // namespace

TableState::TableState(const resource::Table& spec, const Layout& layout, Execution& execution)
    : spec_(spec),
      layout_(layout),
      execution_(execution),
      width_(wordsOf(layout)),
      order_(sortKeysOf(spec, layout), execution),
      rows_(width_) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread) pending_.emplace_back(width_);
}

void TableState::makeRoom(unsigned thread) {
  Pending& pending = pending_[thread];
  if (dropsRows()) narrow(pending, thread);
  if (pending.rows.size() >= pending.rows.capacity() / 4 * 3) pending.rows.grow();
  // Rows are tested while they are still in the cache.
  if (dropsRows()) pending.rows.allowAtMost(kRowsPerBatch);
}

void TableState::narrow(Pending& pending, unsigned thread) const {
  RowList& rows = pending.rows;
  const uint64_t wanted = *spec_.firstRows;
  if (pending.hasBound) {
    rows.truncate(pending.tested + order_.keepThoseBefore(rows.row(pending.tested),
                                                          rows.size() - pending.tested, width_,
                                                          rows.row(wanted - 1), thread));
  }
  moveTexts(rows, pending.tested, pending.texts);
  pending.untestedTexts.clear();
  if (rows.size() / 2 >= wanted && rows.size() >= kFewestRowsToNarrow) {
    const RowList best =
        sortRows(std::array{rows.span()}, width_, order_, {wanted, wanted - 1}, execution_, thread);
    rows.truncate(0);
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

void TableState::moveTexts(const RowList& rows, uint64_t first, KeptTexts& to) const {
  for (size_t column = 0; column < layout_.size(); ++column) {
    if (layout_[column] != Type::Value) continue;
    const uint32_t word = wordsOf(layout_, column);
    for (uint64_t number = first; number < rows.size(); ++number) {
      uint32_t* cell = rows.row(number) + word;
      if (pointsToText(cellAt<Value>(cell))) setCell(cell, to.keep(cellAt<Value>(cell)));
    }
  }
}

uint64_t TableState::finish() {
  if (spec_.order.empty()) {
    std::swap(rows_, pending_.front().rows);
    for (size_t thread = 1; thread < pending_.size(); ++thread)
      rows_.append(pending_[thread].rows.span());
  } else {
    std::vector<RowSpan> parts;
    parts.reserve(pending_.size());
    for (Pending& each : pending_) {
      if (dropsRows()) moveTexts(each.rows, each.tested, each.texts);
      parts.push_back(each.rows.span());
    }
    rows_ = sortRows(parts, width_, order_, {spec_.firstRows.value_or(UINT64_MAX)}, execution_);
  }
  texts_.clear();
  for (Pending& each : pending_) {
    if (each.texts.bytes() > 0) texts_.push_back(std::move(each.texts));
    each = Pending(width_);
  }
  view_ = rows_.span();
  return 0;
}

void TableState::reset() {
  rows_ = RowList(width_);
  view_ = {};
}

uint64_t IndexState::finish() {
  const auto* rows = static_cast<const RowSpan*>(execution_.state(spec_.table).shared());
  const Layout& layout = execution_.resource(spec_.table).layout;
  reset();  // Or the indexes of two rounds would be in memory at once.
  index_ =
      Index({{rows, 1}, wordsOf(layout), wordOrder(layout, spec_.columns)}, &execution_.pool());
  return 0;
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
  // A row of no cells still has to move the cursor.
  const uint32_t width = std::max(1U, wordsOf(layout));
  for (unsigned thread = 0; thread < execution.threads(); ++thread) {
    batches_.emplace_back(width).reserve(kRowsPerBatch);
  }
}

void OutputState::makeRoom(unsigned thread) {
  const RowSpan rows = batches_[thread].span();
  if (rows.count == 0) return;
  if (thread == 0 && execution_.runsInOrder()) {
    execution_.sink().consumeInOrder(rows.words, rows.count, execution_.pool());
  } else {
    execution_.sink().consume(thread, rows.words, rows.count);
  }
  execution_.control().countResultRows(rows.count);
  batches_[thread].truncate(0);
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
