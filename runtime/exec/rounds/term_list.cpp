#include "runtime/exec/rounds/term_list.h"

#include <algorithm>
#include <cstdlib>

namespace trivium::rt {
namespace {

constexpr uint32_t kFewestTermsForTable = 32;
constexpr uint32_t kMostTermsWithoutTable = 384;
/// For so few terms, comparing each with all of a list beats visiting the marks of all of it.
constexpr size_t kMostTermsToCompare = 3;

uint32_t* reallocate(uint32_t* words, size_t count) {
  void* moved = std::realloc(words, count * sizeof(uint32_t));
  if (!moved) throw std::bad_alloc();
  return static_cast<uint32_t*>(moved);
}

uint32_t& slotFor(const TermList& list, uint32_t term) {
  const uint32_t mask = list.tableWords - 1;
  uint32_t at = firstSlot(term, mask);
  while (list.table[at] != term && list.table[at] != kFreeSlot) at = (at + 1) & mask;
  return list.table[at];
}

bool bitmapCovers(const TermList& list, uint32_t term) {
  return term / 32 - list.firstWord < list.tableWords;
}

void enter(const TermList& list, std::span<const uint32_t> terms) {
  if (list.firstWord == TermList::kHashed) {
    for (const uint32_t term : terms) slotFor(list, term) = term;
  } else {
    uint32_t* const table = list.table;
    const uint32_t firstWord = list.firstWord;
    for (const uint32_t term : terms) table[term / 32 - firstWord] |= 1U << term % 32;
  }
}

void rebuildTable(TermList& list) {
  const std::span<const uint32_t> terms(list.terms, list.count);
  uint32_t least = terms.front();
  uint32_t greatest = least;
  for (const uint32_t term : terms) {
    least = std::min(least, term);
    greatest = std::max(greatest, term);
  }
  const uint64_t span = greatest / 32 - least / 32 + 1;
  const bool needsTable = list.table || list.count > kMostTermsWithoutTable;
  const bool isDense = span <= uint64_t{list.count} * (needsTable ? 4 : 1);
  if (!isDense && !needsTable) return;

  // A bitmap that the terms have outgrown gets more room for the next ones, so that growing is
  // linear.
  const uint32_t margin = hasBitmap(list) ? span / 4 + 1 : span / 16;
  list.firstWord = isDense ? least / 32 - std::min(margin, least / 32) : TermList::kHashed;
  const uint64_t words = isDense ? greatest / 32 + 1 + margin - list.firstWord
                                 : std::bit_ceil(uint64_t{list.count} * 2);
  std::free(std::exchange(list.table, nullptr));
  list.table = reallocate(nullptr, words);
  list.tableWords = words;
  std::fill_n(list.table, words, isDense ? 0 : kFreeSlot);
  enter(list, terms);
}

template <class Contains>
uint32_t* copyMissing(std::span<const uint32_t> terms, uint32_t* out, const Contains& contains) {
  for (const uint32_t term : terms) {
    *out = term;
    out += contains(term) ? 0 : 1;
  }
  return out;
}

}  // namespace

uint32_t* extend(TermList& list, uint32_t added) {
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
  const std::span<const uint32_t> added(list.terms + list.old, list.terms + list.count);
  if (!list.table) {
    const bool hasDoubled = std::bit_width(list.count) > std::bit_width(list.old);
    if (list.count > kMostTermsWithoutTable || (list.count >= kFewestTermsForTable && hasDoubled))
      rebuildTable(list);
    return;
  }
  const bool fits =
      hasBitmap(list)
          ? std::ranges::all_of(added, [&](uint32_t term) { return bitmapCovers(list, term); })
          : uint64_t{list.count} * 8 <= uint64_t{list.tableWords} * 5;
  fits ? enter(list, added) : rebuildTable(list);
}

void release(TermList& list) {
  std::free(list.terms);
  std::free(list.table);
}

uint32_t* moveMissing(TermMarks& marks, const TermList& original, uint32_t* out) {
  const TermList list = original;  // In registers, whatever `out` points to.
  const std::span<const uint32_t> marked = marks.terms();
  const std::span<const uint32_t> known(list.terms, list.count);
  if (known.empty()) {
    out = std::ranges::copy(marked, out).out;
  } else if (hasBitmap(list)) {
    out = copyMissing(marked, out, [&](uint32_t term) {
      return bitmapCovers(list, term) &&
             (list.table[term / 32 - list.firstWord] >> term % 32 & 1) != 0;
    });
  } else if (list.table) {
    out = copyMissing(marked, out, [&](uint32_t term) { return slotFor(list, term) == term; });
  } else if (marked.size() <= kMostTermsToCompare) {
    out = copyMissing(marked, out, [&](uint32_t term) {
      uint32_t matches = 0;
      for (const uint32_t each : known) matches |= each == term ? 1 : 0;
      return matches != 0;
    });
  } else {
    uint64_t* const bits = marks.view()->bits;
    for (const uint32_t term : known) bits[term / 64] &= ~(uint64_t{1} << term % 64);
    out = copyMissing(marked, out,
                      [&](uint32_t term) { return (bits[term / 64] >> term % 64 & 1) == 0; });
  }
  marks.clear();
  return out;
}

}  // namespace trivium::rt
