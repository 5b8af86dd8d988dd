#include "driver/solutions.h"

namespace trivium {

void Solutions::start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
                      unsigned /*threads*/) {
  reader_.emplace(columns, terms);
  width_ = columns.size();
  size_ = 0;
}

void Solutions::consume(unsigned /*thread*/, const uint32_t* rows, size_t count) {
  const std::lock_guard lock(mutex_);
  for (size_t row = 0; row < count; ++row) {
    for (size_t column = 0; column < width_; ++column) {
      cells_.push(cellOf(rows + row * reader_->width(), column));
    }
  }
  size_ += count;
}

rt::TermId Solutions::cellOf(const uint32_t* row, size_t column) {
  const std::optional<rt::TermId> term = reader_->term(row, column);
  if (term && static_cast<uint32_t>(*term) < dataTerms_) return *term;
  const std::string_view text = reader_->text(row, column);
  if (text.empty()) return rt::TermId::Unbound;
  return rt::termIdAfter(size_t{dataTerms_} + static_cast<size_t>(made_.intern(text)));
}

std::optional<std::string_view> Solutions::madeText(rt::TermId term) const {
  const auto id = static_cast<uint32_t>(term);
  if (id < dataTerms_) return std::nullopt;
  return made_.text(rt::TermId{id - dataTerms_});
}

}  // namespace trivium
