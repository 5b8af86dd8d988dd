#include "driver/entail/derived_triples.h"

#include <algorithm>
#include <stdexcept>

namespace trivium {

void DerivedTriples::start(std::span<const rt::ResultColumn> columns,
                           const rt::QueryTerms& /*terms*/, unsigned /*threads*/) {
  if (std::ranges::count(columns, Type::Term, &rt::ResultColumn::type) != 3)
    throw std::logic_error("a derivation gives rows that are not triples");
}

void DerivedTriples::consume(unsigned thread, rt::ColumnSpan rows) {
  for (uint64_t row = 0; row < rows.count; ++row) {
    const auto term = [&](size_t column) { return rows.at<rt::TermId>(column, row); };
    pairsOf(thread, term(1)).push({term(0), term(2)});
  }
}

std::set<rt::TermId> DerivedTriples::predicates() {
  std::set<rt::TermId> all;
  for (rt::Changes& gathered : byThread_) {
    for (const auto& [key, change] : gathered) all.insert(key.predicate);
  }
  return all;
}

rt::Pairs DerivedTriples::take(rt::TermId predicate) {
  std::vector<rt::Pairs> parts;
  std::vector<rt::RowSpan> spans;
  for (unsigned thread = 0; thread < byThread_.size(); ++thread) {
    const rt::Pairs& part = parts.emplace_back(std::move(pairsOf(thread, predicate)));
    spans.push_back(rt::asRows(part));
  }
  const rt::Index index({spans, 2, {0, 1}, true}, &pool_);
  parts.clear();
  return rt::pairsIn(index.view());
}

}  // namespace trivium
