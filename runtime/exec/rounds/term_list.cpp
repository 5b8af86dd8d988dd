#include "runtime/exec/rounds/term_list.h"

#include <algorithm>
#include <cstdlib>

namespace trivium::rt {
namespace {

constexpr uint32_t kFewestTermsForTable = 32;
constexpr uint32_t kMostTermsWithoutTable = 384;
/// For so few terms, comparing each with all of a list beats visiting the marks of all of it.
constexpr size_t kMostTermsToCompare = 3;

template <class T>
T* reallocate(T* items, size_t count) {
  void* moved = std::realloc(items, count * sizeof(T));
  if (!moved) throw std::bad_alloc();
  return static_cast<T*>(moved);
}

/// A list's bitmap has words of 32 bits, as its hash table has.
uint32_t tableWordOf(TermId term) { return raw(term) / 32; }

uint32_t& slotFor(const TermList& list, TermId term) {
  const uint32_t mask = list.tableWords - 1;
  uint32_t at = firstSlot(raw(term), mask);
  while (list.table[at] != raw(term) && list.table[at] != kFreeSlot) at = (at + 1) & mask;
  return list.table[at];
}

bool bitmapCovers(const TermList& list, TermId term) {
  return tableWordOf(term) - list.firstWord < list.tableWords;
}

void enter(const TermList& list, std::span<const TermId> terms) {
  if (list.firstWord == TermList::kHashed) {
    for (const TermId term : terms) slotFor(list, term) = raw(term);
  } else {
    uint32_t* const table = list.table;
    const uint32_t firstWord = list.firstWord;
    for (const TermId term : terms) table[tableWordOf(term) - firstWord] |= 1U << raw(term) % 32;
  }
}

void rebuildTable(TermList& list) {
  const std::span<const TermId> terms(list.terms, list.count);
  TermId least = terms.front();
  TermId greatest = least;
  for (const TermId term : terms) {
    least = std::min(least, term);
    greatest = std::max(greatest, term);
  }
  const uint64_t span = tableWordOf(greatest) - tableWordOf(least) + 1;
  const bool needsTable = list.table || list.count > kMostTermsWithoutTable;
  const bool isDense = span <= uint64_t{list.count} * (needsTable ? 4 : 1);
  if (!isDense && !needsTable) return;

  // A bitmap that the terms have outgrown gets more room for the next ones, so that growing is
  // linear.
  const uint32_t margin = hasBitmap(list) ? span / 4 + 1 : span / 16;
  list.firstWord =
      isDense ? tableWordOf(least) - std::min(margin, tableWordOf(least)) : TermList::kHashed;
  const uint64_t words = isDense ? tableWordOf(greatest) + 1 + margin - list.firstWord
                                 : std::bit_ceil(uint64_t{list.count} * 2);
  std::free(std::exchange(list.table, nullptr));
  list.table = reallocate<uint32_t>(nullptr, words);
  list.tableWords = words;
  std::fill_n(list.table, words, isDense ? 0 : kFreeSlot);
  enter(list, terms);
}

template <class Contains>
TermId* copyMissing(std::span<const TermId> terms, TermId* out, const Contains& contains) {
  for (const TermId term : terms) {
    *out = term;
    out += contains(term) ? 0 : 1;
  }
  return out;
}

}  // namespace

TermId* extend(TermList& list, uint32_t added) {
  const uint64_t needed = uint64_t{list.count} + added;
  if (needed > list.capacity) {
    const uint64_t capacity = std::min<uint64_t>(
        std::max<uint64_t>(needed, uint64_t{list.count} * 9 / 8 + 6), UINT32_MAX);
    list.terms = reallocate(list.terms, capacity);
    list.capacity = capacity;
  }
  return list.terms + std::exchange(list.count, needed);
}

void updateTable(TermList& list) {
  const std::span<const TermId> added(list.terms + list.old, list.terms + list.count);
  if (!list.table) {
    const bool hasDoubled = std::bit_width(list.count) > std::bit_width(list.old);
    if (list.count > kMostTermsWithoutTable || (list.count >= kFewestTermsForTable && hasDoubled))
      rebuildTable(list);
    return;
  }
  const bool fits =
      hasBitmap(list)
          ? std::ranges::all_of(added, [&](TermId term) { return bitmapCovers(list, term); })
          : uint64_t{list.count} * 8 <= uint64_t{list.tableWords} * 5;
  fits ? enter(list, added) : rebuildTable(list);
}

void release(TermList& list) {
  std::free(list.terms);
  std::free(list.table);
}

TermId* moveMissing(TermMarks& marks, const TermList& original, TermId* out) {
  const TermList list = original;  // In registers, whatever `out` points to.
  const std::span<const TermId> marked = marks.terms();
  const std::span<const TermId> known(list.terms, list.count);
  if (known.empty()) {
    out = std::ranges::copy(marked, out).out;
  } else if (hasBitmap(list)) {
    out = copyMissing(marked, out, [&](TermId term) {
      return bitmapCovers(list, term) &&
             (list.table[tableWordOf(term) - list.firstWord] >> raw(term) % 32 & 1) != 0;
    });
  } else if (list.table) {
    out = copyMissing(marked, out, [&](TermId term) { return slotFor(list, term) == raw(term); });
  } else if (marked.size() <= kMostTermsToCompare) {
    out = copyMissing(marked, out, [&](TermId term) {
      uint32_t matches = 0;
      for (const TermId each : known) matches |= each == term ? 1 : 0;
      return matches != 0;
    });
  } else {
    uint64_t* const bits = marks.view()->bits;
    for (const TermId term : known) bits[bitmapWordOf(term)] &= ~bitOf(term);
    out = copyMissing(marked, out,
                      [&](TermId term) { return !hasBit(bits[bitmapWordOf(term)], term); });
  }
  marks.clear();
  return out;
}

}  // namespace trivium::rt
