#include "driver/table_builder.h"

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
  codes_.grow(terms_->size());
  for (const rt::ResultColumn& column : columns) {
    empty_.columns.push_back({.name = std::string(column.name()),
                              .pathStarts = std::vector<uint64_t>(column.type == Type::Path)});
  }
  table_ = empty_;
}

void TableBuilder::consume(unsigned /*thread*/, const uint32_t* rows, size_t count) {
  const std::lock_guard lock(mutex_);
  // After an exception, other threads may still arrive here before they stop.
  if (std::exchange(hasFailed_, true)) return;
  while (count > 0) {
    const size_t taken = std::min(count, mostRows_ - table_.rowCount);
    for (size_t column = 0; column < table_.columns.size(); ++column) append(rows, taken, column);
    table_.rowCount += taken;
    if (table_.rowCount == mostRows_) handOn();
    rows += taken * terms_->cells.width();
    count -= taken;
  }
  hasFailed_ = false;
}

void TableBuilder::append(const uint32_t* rows, size_t count, size_t column) {
  Table::Column& out = table_.columns[column];
  for (size_t row = 0; row < count; ++row, rows += terms_->cells.width()) {
    if (!out.holdsPaths()) {
      out.cells.push_back(codeOf(terms_->at(rows, column)));
      continue;
    }
    for (const std::string_view text : terms_->cells.path(rows, column))
      out.cells.push_back(codeOf(terms_->idOf(text)));
    out.pathStarts.push_back(out.cells.size());
  }
}

Table::Code TableBuilder::codeOf(rt::TermId term) {
  const auto id = static_cast<size_t>(term);
  if (id >= codes_.size()) codes_.grow(id + id / 2);
  if (codes_[id] != Table::kUnbound || term == rt::TermId::Unbound) return codes_[id];
  coded_.push_back(term);
  return codes_[id] = table_.add(TermView(terms_->text(term)));
}

void TableBuilder::handOn() {
  for (const rt::TermId term : coded_) codes_[static_cast<size_t>(term)] = Table::kUnbound;
  coded_.clear();
  terms_->forgetMade();
  hasHandedOn_ = true;
  take_(std::exchange(table_, empty_));
}

void TableBuilder::finish() {
  if (table_.rowCount > 0 || !hasHandedOn_) take_(std::move(table_));
}

}  // namespace trivium
