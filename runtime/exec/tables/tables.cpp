#include "runtime/exec/tables/tables.h"

#include "runtime/exec/execution.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kFewestRowsForThreads = 1 << 13;
constexpr uint64_t kRowsPerBatch = 1024;

}  // namespace

TableState::TableState(const resource::Table& spec, const Layout& layout, Execution& execution)
    : spec_(spec), layout_(layout), execution_(execution), width_(wordsOf(layout)), rows_(width_) {
  for (unsigned thread = 0; thread < execution.threads(); ++thread) pending_.emplace_back(width_);
  for (const resource::SortColumn& key : spec.order)
    sortWords_.push_back(wordsOf(layout, key.column));
}

void TableState::makeRoom(unsigned thread) {
  RowList& rows = pending_[thread];
  if (spec_.firstRows && rows.size() >= kRowsPerBatch && rows.size() / 4 >= *spec_.firstRows) {
    const RowList best = copyOf(sortedRows(thread));
    rows.truncate(0);
    rows.append(best.span());
  } else {
    rows.grow();
  }
}

uint64_t TableState::finish() {
  if (spec_.order.empty()) {
    std::swap<RowList>(rows_, pending_.front());
    for (size_t thread = 1; thread < pending_.size(); ++thread)
      rows_.append(pending_[thread].span());
  } else {
    std::vector<RowNumbers> runs(pending_.size());
    execution_.pool().forEach(runs.size(), pending_.front().size() >= kFewestRowsForThreads,
                              [&](size_t thread) { runs[thread] = sortedRows(thread); });
    for (size_t step = 1; step < runs.size(); step *= 2) {
      for (size_t run = 0; run + step < runs.size(); run += 2 * step) {
        RowNumbers merged(runs[run].size() + runs[run + step].size());
        std::ranges::merge(runs[run], runs[run + step], merged.begin(),
                           [&](const uint32_t* a, const uint32_t* b) { return precedes(a, b, 0); });
        runs[run] = std::move(merged);
        runs[run + step] = {};
      }
    }
    rows_ = copyOf(runs.front());
  }
  for (RowList& rows : pending_) rows = RowList(width_);
  view_ = rows_.span();
  return 0;
}

void TableState::reset() {
  rows_ = RowList(width_);
  view_ = {};
}

bool TableState::precedes(const uint32_t* a, const uint32_t* b, unsigned thread) const {
  execution_.control().throwIfCancelled();
  Evaluator& evaluator = execution_.evaluator(thread);
  for (size_t i = 0; i < sortWords_.size(); ++i) {
    const uint32_t* left = a + sortWords_[i];
    const uint32_t* right = b + sortWords_[i];
    const std::weak_ordering order =
        layout_[spec_.order[i].column] == Type::Path
            ? evaluator.order(cellAt<const PathCell*>(left), cellAt<const PathCell*>(right))
            : evaluator.order(cellAt<Value>(left), cellAt<Value>(right));
    if (order != 0) return (order < 0) != spec_.order[i].descending;
  }
  return a < b;  // Ties keep the order of their arrival.
}

TableState::RowNumbers TableState::sortedRows(unsigned thread) const {
  const RowList& rows = pending_[thread];
  RowNumbers sorted(rows.size());
  for (size_t number = 0; number < sorted.size(); ++number) sorted[number] = rows.row(number);
  const auto less = [&](const uint32_t* a, const uint32_t* b) { return precedes(a, b, thread); };
  if (spec_.firstRows && *spec_.firstRows < sorted.size()) {
    const auto last = sorted.begin() + static_cast<ptrdiff_t>(*spec_.firstRows);
    std::partial_sort(sorted.begin(), last, sorted.end(), less);
    sorted.erase(last, sorted.end());
  } else {
    std::sort(sorted.begin(), sorted.end(), less);
  }
  return sorted;
}

RowList TableState::copyOf(const RowNumbers& rows) const {
  RowList copy(width_);
  copy.reserve(rows.size());
  for (const uint32_t* row : rows) std::copy_n(row, width_, copy.append());
  return copy;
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

OutputState::OutputState(const Layout& layout, Execution& execution) : execution_(execution) {
  // A row of no cells still has to move the cursor.
  const uint32_t width = std::max(1U, wordsOf(layout));
  for (unsigned thread = 0; thread < execution.threads(); ++thread) {
    batches_.emplace_back(width).reserve(kRowsPerBatch);
  }
}

void OutputState::makeRoom(unsigned thread) {
  const RowSpan rows = batches_[thread].span();
  if (rows.count == 0) return;
  execution_.sink().consume(thread, rows.words, rows.count);
  execution_.control().countResultRows(rows.count);
  batches_[thread].truncate(0);
}

uint64_t OutputState::finish() {
  for (unsigned thread = 0; thread < batches_.size(); ++thread) makeRoom(thread);
  return 0;
}

}  // namespace trivium::rt
