#include "driver/entail/kept/findings.h"

namespace trivium {

void Findings::start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
                     unsigned /*threads*/) {
  terms_.emplace(columns, terms);
  termsOfData_ = terms.data().size();
  columns_.resize(columns.size());
}

void Findings::consume(unsigned /*thread*/, rt::ColumnSpan rows) {
  const std::lock_guard lock(mutex_);
  if (rows.count > mostRows_ - rows_) throw TooMuchWork();
  for (size_t column = 0; column < width(); ++column)
    terms_.value().listIds(rows, column, columns_[column].extend(rows.count));
  rows_ += rows.count;
}

void Findings::settleIn(rt::Dictionary& dictionary) {
  const ResultTerms& terms = terms_.value();
  std::vector<uint32_t> ids = {0};
  for (uint32_t made = termsOfData_ + 1; made < terms.size(); ++made)
    ids.push_back(raw(dictionary.intern(terms.madeText(rt::TermId{made}).value())));
  if (ids.size() == 1) return;
  for (rt::GrowingArray<uint32_t>& column : columns_) {
    for (uint32_t& id : column) id = id < termsOfData_ ? id : ids[id - termsOfData_];
  }
}

void Findings::addTo(TripleSet& triples) const {
  rt::Pairs* pairs = nullptr;
  for (uint64_t row = 0; row < rows_; ++row) {
    if (pairs == nullptr || at(row, 1) != at(row - 1, 1)) pairs = &triples[rt::TermId{at(row, 1)}];
    pairs->push({rt::TermId{at(row, 0)}, rt::TermId{at(row, 2)}});
  }
}

}  // namespace trivium
