#include "driver/entail/derived_triples.h"

#include <algorithm>
#include <stdexcept>

namespace trivium {

void DerivedTriples::start(std::span<const rt::ResultColumn> columns,
                           const rt::QueryTerms& /*terms*/, unsigned /*threads*/) {
  if (std::ranges::count(columns, Type::Term, &rt::ResultColumn::type) != 3)
    throw std::logic_error("a derivation gives rows that are not triples");
}

void DerivedTriples::consume(unsigned thread, const uint32_t* rows, size_t count) {
  for (const uint32_t* row = rows; row != rows + 3 * count; row += 3)
    pairsOf(thread, rt::TermId{row[1]}).push({rt::TermId{row[0]}, rt::TermId{row[2]}});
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
