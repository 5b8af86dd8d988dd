#include "driver/results/table_builder.h"

#include <algorithm>

namespace trivium {

TableBuilder::TableBuilder(ResultForm form, const Prefixes& prefixes, size_t mostRows,
                           std::function<void(Table)> take)
    : mostRows_(mostRows), take_(std::move(take)) {
  empty_.form = form;
  empty_.prefixes = prefixes;
}

void TableBuilder::start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
                         unsigned /*threads*/) {
  terms_.emplace(columns, terms);
  cells_.resize(columns.size());
  for (const rt::ResultColumn& column : columns) {
    empty_.columns.push_back({.name = std::string(column.name()),
                              .pathStarts = std::vector<uint64_t>(column.type == Type::Path)});
  }
  table_ = empty_;
}

void TableBuilder::consume(unsigned /*thread*/, rt::ColumnSpan rows) {
  const std::lock_guard lock(mutex_);
  // After an exception, other threads may still arrive here before they stop.
  if (std::exchange(hasFailed_, true)) return;
  while (rows.count > 0) {
    const size_t taken = std::min(rows.count, mostRows_ - table_.rowCount);
    for (size_t column = 0; column < table_.columns.size(); ++column)
      append(rows.part(0, taken), column);
    table_.rowCount += taken;
    if (table_.rowCount == mostRows_) handOn();
    rows = rows.from(taken);
  }
  hasFailed_ = false;
}

void TableBuilder::append(rt::ColumnSpan rows, size_t column) {
  Table::Column& out = table_.columns[column];
  rt::GrowingArray<Table::Code>& cells = cells_[column];
  const size_t first = cells.size();
  if (!out.holdsPaths()) terms_->listIds(rows, column, cells.extend(rows.count));
  for (uint64_t row = 0; out.holdsPaths() && row < rows.count; ++row) {
    for (const std::string_view text : terms_->cells.path(rows.from(row), column))
      cells.push(rt::raw(terms_->idOf(text)));
    out.pathStarts.push_back(cells.size());
  }
  const std::span<uint32_t> added(cells.begin() + first, cells.end());
  constexpr size_t kFewCells = 512;
  const bool hadFew = codes_.size() == 0;
  if (hadFew && cells.size() * cells_.size() <= kFewCells) {
    for (uint32_t& cell : added) cell = codeAmongFew(rt::TermId{cell});
    return;
  }
  if (terms_->size() > codes_.size()) codes_.grow(terms_->size() + terms_->size() / 2);
  for (size_t at = 0; hadFew && at < coded_.size(); ++at) codes_[coded_[at]] = at + 1;
  for (const uint32_t id : added) __builtin_prefetch(&codes_[rt::TermId{id}]);
  for (uint32_t& cell : added) cell = codeOf(rt::TermId{cell});
}

Table::Code TableBuilder::codeAmongFew(rt::TermId term) {
  if (term == rt::TermId::Unbound) return Table::kUnbound;
  const size_t at = std::ranges::find(coded_, term) - coded_.begin();
  if (at == coded_.size()) coded_.push_back(term);
  return at + 1;
}

Table::Code TableBuilder::codeOf(rt::TermId term) {
  if (codes_[term] != Table::kUnbound || term == rt::TermId::Unbound) return codes_[term];
  coded_.push_back(term);
  return codes_[term] = coded_.size();
}

Table TableBuilder::complete() {
  for (size_t column = 0; column < cells_.size(); ++column) {
    table_.columns[column].cells.assign(cells_[column].begin(), cells_[column].end());
    cells_[column].truncate(0);
  }
  // A few at a time, so that their cache misses overlap.
  std::array<std::string_view, 64> texts;
  for (size_t first = 0; first < coded_.size(); first += texts.size()) {
    const size_t count = std::min(texts.size(), coded_.size() - first);
    for (size_t i = 0; i < count; ++i) {
      texts[i] = terms_->text(coded_[first + i]);
      __builtin_prefetch(texts[i].data());
      __builtin_prefetch(texts[i].data() + texts[i].size());
    }
    for (size_t i = 0; i < count; ++i) table_.add(TermView(texts[i]));
  }
  return std::exchange(table_, empty_);
}

void TableBuilder::handOn() {
  Table whole = complete();
  for (size_t at = 0; codes_.size() > 0 && at < coded_.size(); ++at)
    codes_[coded_[at]] = Table::kUnbound;
  coded_.clear();
  terms_->forgetMade();
  hasHandedOn_ = true;
  take_(std::move(whole));
}

void TableBuilder::finish() {
  if (table_.rowCount > 0 || !hasHandedOn_) take_(complete());
}

}  // namespace trivium
