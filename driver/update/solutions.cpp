#include "driver/update/solutions.h"

namespace trivium {

void Solutions::start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
                      unsigned /*threads*/) {
  terms_.emplace(columns, terms, termsOfData_());
  width_ = columns.size();
  size_ = 0;
}

void Solutions::consume(unsigned /*thread*/, const uint32_t* rows, size_t count) {
  const std::lock_guard lock(mutex_);
  for (size_t row = 0; row < count; ++row) {
    for (size_t column = 0; column < width_; ++column) {
      cells_.push(terms_->at(rows + row * terms_->cells.width(), column));
    }
  }
  size_ += count;
}

}  // namespace trivium
