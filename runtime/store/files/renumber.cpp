#include "runtime/store/files/renumber.h"

#include <algorithm>

namespace trivium::rt {
namespace {

constexpr uint32_t kFewestIdsForThreads = 1 << 16;

/// The Kind of each term that is used, and Unbound for the others.
ByTerm<Kind> kindsInUse(const std::vector<Draft>& drafts, const Dictionary& dictionary) {
  ByTerm<Kind> kinds(dictionary.size());
  for (const Draft& draft : drafts) {
    kinds[draft.key.graph] = kinds[draft.key.predicate] = Kind::Other;
    for (const Pair pair : draft.pairs) kinds[pair.key] = kinds[pair.value] = Kind::Other;
  }
  for (uint32_t id = 0; id < dictionary.size(); ++id) {
    const TermId term{id};
    if (kinds[term] != Kind::Unbound) kinds[term] = dictionary.value(term).tag.kind;
  }
  return kinds;
}

}  // namespace

GrowingArray<TermId> renumber(std::vector<Draft>& drafts, const Dictionary& dictionary,
                              ThreadPool& pool) {
  const ByTerm<Kind> kinds = kindsInUse(drafts, dictionary);
  const ByTerm<TermId> newIds(dictionary.size());
  GrowingArray<TermId> oldIds;
  const auto number = [&](TermId term) {
    newIds[term] = static_cast<TermId>(oldIds.size());
    oldIds.push(term);
  };
  number(TermId::Unbound);
  for (const Kind kind : {Kind::Iri, Kind::Blank}) {
    for (uint32_t id = 0; id < dictionary.size(); ++id) {
      if (const TermId term{id}; kinds[term] == kind) number(term);
    }
  }
  const bool inParallel = dictionary.size() >= kFewestIdsForThreads;
  const auto isLiteral = [&](TermId term) { return kinds[term] > Kind::Blank; };
  std::vector<char> hasLiterals(drafts.size());
  pool.forEach(drafts.size(), inParallel, [&](size_t at) {
    Pairs& pairs = drafts[at].pairs;
    hasLiterals[at] = std::ranges::any_of(pairs, isLiteral, &Pair::value);
    // The new ids of IRIs are in the order of the old ones, and so are those of blank nodes.
    if (hasLiterals[at] && !std::ranges::is_sorted(pairs, {}, &Pair::key))
      pairs = pairsIn(drafts[at].sorted(Side::Subject).view());
  });
  for (size_t at = 0; at < drafts.size(); ++at) {
    if (!hasLiterals[at]) continue;
    for (const Pair pair : drafts[at].pairs) {
      if (isLiteral(pair.value) && newIds[pair.value] == TermId::Unbound) number(pair.value);
    }
  }

  pool.forEach(drafts.size(), inParallel, [&](size_t at) {
    Draft& draft = drafts[at];
    draft.key.graph = newIds[draft.key.graph];
    draft.key.predicate = newIds[draft.key.predicate];
    for (Pair& pair : draft.pairs) pair = {newIds[pair.key], newIds[pair.value]};
  });
  std::ranges::sort(drafts, {}, &Draft::key);
  return oldIds;
}

}  // namespace trivium::rt
