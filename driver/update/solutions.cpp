#include "driver/update/solutions.h"

namespace trivium {

void Solutions::start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
                      unsigned /*threads*/) {
  terms_.emplace(columns, terms, termsOfData_());
  width_ = columns.size();
  size_ = 0;
}

void Solutions::consume(unsigned /*thread*/, rt::ColumnSpan rows) {
  const std::lock_guard lock(mutex_);
  for (size_t row = 0; row < rows.count; ++row) {
    for (size_t column = 0; column < width_; ++column) {
      cells_.push(terms_->at(rows.from(row), column));
    }
  }
  size_ += rows.count;
}

}  // namespace trivium
