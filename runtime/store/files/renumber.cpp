#include "runtime/store/files/renumber.h"

#include <algorithm>

namespace trivium::rt {
namespace {

constexpr uint32_t kFewestIdsForThreads = 1 << 16;

/// The Kind of each term that is used, and Unbound for the others.
Array<Kind> kindsInUse(const std::vector<Draft>& drafts, const Dictionary& dictionary) {
  Array<Kind> kinds(dictionary.size());
  for (const Draft& draft : drafts) {
    kinds[raw(draft.key.graph)] = kinds[raw(draft.key.predicate)] = Kind::Other;
    for (const Pair pair : draft.pairs) kinds[pair.key] = kinds[pair.value] = Kind::Other;
  }
  for (uint32_t id = 0; id < dictionary.size(); ++id) {
    if (kinds[id] != Kind::Unbound) kinds[id] = dictionary.value(TermId{id}).tag.kind;
  }
  return kinds;
}

}  // namespace

GrowingArray<TermId> renumber(std::vector<Draft>& drafts, const Dictionary& dictionary,
                              ThreadPool& pool) {
  const Array<Kind> kinds = kindsInUse(drafts, dictionary);
  const Array<uint32_t> newIds(dictionary.size());
  GrowingArray<TermId> oldIds;
  const auto number = [&](uint32_t id) {
    newIds[id] = oldIds.size();
    oldIds.push(TermId{id});
  };
  number(raw(TermId::Unbound));
  for (const Kind kind : {Kind::Iri, Kind::Blank}) {
    for (uint32_t id = 0; id < dictionary.size(); ++id) {
      if (kinds[id] == kind) number(id);
    }
  }
  for (const Draft& draft : drafts) {
    for (const Pair pair : draft.pairs) {
      if (kinds[pair.value] > Kind::Blank && newIds[pair.value] == 0) number(pair.value);
    }
  }

  pool.forEach(drafts.size(), dictionary.size() >= kFewestIdsForThreads, [&](size_t at) {
    Draft& draft = drafts[at];
    draft.key.graph = TermId{newIds[raw(draft.key.graph)]};
    draft.key.predicate = TermId{newIds[raw(draft.key.predicate)]};
    for (Pair& pair : draft.pairs) pair = {newIds[pair.key], newIds[pair.value]};
  });
  std::ranges::sort(drafts, {}, &Draft::key);
  return oldIds;
}

}  // namespace trivium::rt
