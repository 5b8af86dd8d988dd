#include "driver/results/result_terms.h"

namespace trivium {

void ResultTerms::listIds(rt::ColumnSpan rows, size_t column, uint32_t* ids) {
  const bool holdsIds = cells.holdsIds(column);
  if (holdsIds) std::memcpy(ids, rows.placeOf(column, 0, 1), rows.count * sizeof(uint32_t));
  for (uint64_t row = 0; row < rows.count; ++row) {
    if (!holdsIds || !isInData(rt::TermId{ids[row]}))
      ids[row] = rt::raw(at(rows.from(row), column));
  }
}

rt::TermId ResultTerms::idOf(std::string_view text) {
  if (text.empty()) return rt::TermId::Unbound;
  const rt::HashedText key(text);
  if (const rt::TermId known = data_.find(key); known != rt::TermId::Unbound) return known;
  return rt::termIdAfter(size_t{dataTerms_} + static_cast<size_t>(made_.intern(key)));
}

std::optional<std::string_view> ResultTerms::madeText(rt::TermId term) const {
  if (isInData(term)) return std::nullopt;
  return made_.text(rt::TermId{rt::raw(term) - dataTerms_});
}

}  // namespace trivium
