#include "runtime/store/files/directory.h"

namespace trivium::rt {
namespace {

constexpr size_t kFewestPiecesForDirectory = 1024;
constexpr size_t kFewestRowsOfLargePiece = 4096;

Index indexOfEntries(const Pairs& entries, ThreadPool& pool) {
  const RowSpan rows = asRows(entries);
  return {{{&rows, 1}, 2, {0, 1}, true}, &pool};
}

}  // namespace

bool needDirectory(const std::vector<Draft>& drafts) {
  return drafts.size() >= kFewestPiecesForDirectory;
}

Index draftsByEnd(const std::vector<Draft>& drafts, Side side, ThreadPool& pool) {
  Pairs entries;
  for (uint32_t number = 0; number < drafts.size(); ++number) {
    const Pairs& pairs = drafts[number].pairs;
    if (pairs.size() >= kFewestRowsOfLargePiece) {
      entries.push({PieceDirectory::kAnyTerm, TermId{number}});
      continue;
    }
    for (const Pair pair : pairs)
      entries.push({side == Side::Subject ? pair.key : pair.value, TermId{number}});
  }
  return indexOfEntries(entries, pool);
}

Index draftsByPredicate(const std::vector<Draft>& drafts, ThreadPool& pool) {
  Pairs entries;
  for (uint32_t number = 0; number < drafts.size(); ++number)
    entries.push({drafts[number].key.predicate, TermId{number}});
  return indexOfEntries(entries, pool);
}

}  // namespace trivium::rt
