#include "runtime/store/files/renumber.h"

#include <algorithm>

#include "runtime/store/triple_index.h"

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

/// The index of the triple terms that are used. Their parts are then used too.
std::vector<Draft> partsInUse(const ByTerm<Kind>& kinds, const Dictionary& dictionary) {
  Changes parts;
  std::vector<TermId> waiting;
  for (uint32_t id = 0; id < dictionary.size(); ++id) {
    if (kinds[TermId{id}] == Kind::Triple) waiting.push_back(TermId{id});
  }
  for (size_t next = 0; next < waiting.size(); ++next) {
    addPartsOf(waiting[next], dictionary, parts);
    for (auto& [key, change] : parts) {
      const TermId part = change.added[next].value;
      if (kinds[part] != Kind::Unbound) continue;
      kinds[part] = dictionary.value(part).tag.kind;
      if (kinds[part] == Kind::Triple) waiting.push_back(part);
    }
  }
  return draftsOf(std::move(parts));
}

}  // namespace

GrowingArray<TermId> renumber(std::vector<Draft>& drafts, std::vector<Draft>& parts,
                              const Dictionary& dictionary, ThreadPool& pool) {
  const ByTerm<Kind> kinds = kindsInUse(drafts, dictionary);
  parts = partsInUse(kinds, dictionary);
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
  const auto numberLiteralsOf = [&](const Draft& draft) {
    for (const Pair pair : draft.pairs) {
      if (isLiteral(pair.value) && newIds[pair.value] == TermId::Unbound) number(pair.value);
    }
  };
  for (size_t at = 0; at < drafts.size(); ++at) {
    if (hasLiterals[at]) numberLiteralsOf(drafts[at]);
  }
  std::ranges::for_each(parts, numberLiteralsOf);
  for (Draft& draft : parts) {
    for (Pair& pair : draft.pairs) pair = {newIds[pair.key], newIds[pair.value]};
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
