#include "frontend/rdfpath/shape.h"

#include <algorithm>

#include "support/parameter.h"

namespace trivium::frontend::rdfpath {
namespace {

/// Lengths beyond this are not told apart, which keeps their sums and products from overflowing.
constexpr uint64_t kLongestKnown = uint64_t{1} << 30;

Bounds capped(Bounds bounds) {
  if (bounds.most > kLongestKnown) bounds.most.reset();
  return {std::min(bounds.least, kLongestKnown), bounds.most};
}

bool isAlwaysShorter(const Shape& a, const Shape& b) {
  return a.length.most && *a.length.most < b.length.least;
}

/// `isPredictable`: each choice shows in the next term, so the continuations found are all.
Shape finished(Shape shape, bool isPredictable) {
  shape.length = capped(shape.length);
  if (!isPredictable) shape.continuations = TermSet::all();
  if (shape.canBeEmpty()) shape.continuations.add(shape.starts);
  if (shape.hasFixedLength()) shape.continuations = {};
  return shape;
}

Shape merged(const Shape& a, const Shape& b) {
  return {.starts = a.starts,
          .continuations = b.continuations,
          .isUnambiguous = a.isUnambiguous && b.isUnambiguous,
          .hasRepetition = a.hasRepetition || b.hasRepetition,
          .depth = std::max(a.depth, b.depth)};
}

}  // namespace

bool TermSet::mayContain(const Term& term) const {
  return isAll || terms.contains(term) ||
         std::ranges::any_of(terms, [&](const Term& each) { return mayBeSame(each, term); });
}

bool TermSet::mayOverlap(const TermSet& other) const {
  if (isAll) return !other.isEmpty();
  return std::ranges::any_of(terms, [&](const Term& term) { return other.mayContain(term); });
}

void TermSet::add(const TermSet& other) {
  isAll |= other.isAll;
  terms.insert(other.terms.begin(), other.terms.end());
  if (isAll) terms.clear();
}

Shape concatenation(const Shape& a, const Shape& b) {
  Shape both = merged(a, b);
  both.length = {a.length.least + b.length.least};
  if (a.length.most && b.length.most) both.length.most = *a.length.most + *b.length.most;
  if (a.canBeEmpty()) both.starts.add(b.starts);
  if (b.canBeEmpty()) both.continuations.add(a.continuations);
  const bool isPredictable = !a.continuations.mayOverlap(b.starts);
  both.isUnambiguous &= isPredictable || b.hasFixedLength();
  return finished(std::move(both), isPredictable);
}

Shape alternation(const Shape& a, const Shape& b) {
  Shape either = merged(a, b);
  either.length = {std::min(a.length.least, b.length.least)};
  if (a.length.most && b.length.most) either.length.most = std::max(a.length.most, b.length.most);
  either.starts.add(b.starts);
  either.continuations.add(a.continuations);
  const bool isPredictable = !a.starts.mayOverlap(b.starts);
  either.isUnambiguous &= (isPredictable && !(a.canBeEmpty() && b.canBeEmpty())) ||
                          isAlwaysShorter(a, b) || isAlwaysShorter(b, a);
  return finished(std::move(either), isPredictable);
}

Shape iteration(const Shape& body, Bounds times) {
  const Bounds count = capped(times);
  Shape repeated = body;
  repeated.length = {body.length.least * count.least};
  if (body.length.most && count.most) repeated.length.most = *body.length.most * *count.most;
  if (times.most != times.least) repeated.continuations.add(body.starts);
  const bool isPredictable = !body.continuations.mayOverlap(body.starts);
  repeated.isUnambiguous &= isPredictable && !body.canBeEmpty();
  repeated.hasRepetition = true;
  return finished(std::move(repeated), isPredictable);
}

}  // namespace trivium::frontend::rdfpath
