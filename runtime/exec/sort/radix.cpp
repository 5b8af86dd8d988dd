#include "runtime/exec/sort/radix.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace trivium::rt {
namespace {

constexpr size_t kMostItemsToInsert = 24;
/// The ends of more groups would not stay in the first cache.
constexpr int kMostBitsAtOnce = 10;

struct KeyBounds {
  uint64_t least = ~uint64_t{0}, greatest = 0;
};

KeyBounds boundsOf(SortItems items, const Crew& crew) {
  const auto widest = [](KeyBounds a, KeyBounds b) {
    return KeyBounds{std::min(a.least, b.least), std::max(a.greatest, b.greatest)};
  };
  const auto ofPart = [&](SortItems part, unsigned /*thread*/) {
    KeyBounds bounds;
    for (const SortItem& item : part) bounds = widest(bounds, {item.key, item.key});
    return bounds;
  };
  return crew.gather(items, ofPart, widest);
}

void sortByInserting(SortItems items) {
  for (size_t next = 1; next < items.size(); ++next) {
    const SortItem item = items[next];
    size_t at = next;
    for (; at > 0 && items[at - 1].key > item.key; --at) items[at] = items[at - 1];
    items[at] = item;
  }
}

}  // namespace

void divideByKey(SortItems items, SortItem* spare, const Crew& crew,
                 const std::function<void(SortItems, bool)>& take) {
  if (items.size() <= kMostItemsToInsert) {
    sortByInserting(items);
    for (size_t begin = 0, end = 1; begin < items.size(); begin = end++) {
      while (end < items.size() && items[end].key == items[begin].key) ++end;
      if (end - begin > 1) take(items.subspan(begin, end - begin), true);
    }
    return;
  }
  const KeyBounds keys = boundsOf(items, crew);
  if (keys.least == keys.greatest) return take(items, true);
  const int bits = std::min<int>(kMostBitsAtOnce, std::bit_width(items.size()) - 2);
  const int shift = std::max<int>(0, std::bit_width(keys.greatest - keys.least) - bits);
  const auto groupOf = [least = keys.least, shift](uint64_t key) { return (key - least) >> shift; };
  const size_t groups = groupOf(keys.greatest) + 1;

  // By part and group: first a count, and then where the next item goes.
  std::vector<size_t> places(crew.size() * groups);
  crew.share(items, [&](SortItems part, unsigned number, unsigned /*thread*/) {
    size_t* counts = &places[number * groups];
    for (const SortItem& item : part) ++counts[groupOf(item.key)];
  });
  for (size_t group = 0, before = 0; group < groups; ++group) {
    for (size_t at = group; at < places.size(); at += groups)
      before += std::exchange(places[at], before);
  }
  crew.share(items, [&](SortItems part, unsigned number, unsigned /*thread*/) {
    size_t* next = &places[number * groups];
    for (const SortItem& item : part) spare[next[groupOf(item.key)]++] = item;
  });
  crew.share(items, [&](SortItems part, unsigned /*number*/, unsigned /*thread*/) {
    std::copy_n(spare + (part.data() - items.data()), part.size(), part.data());
  });
  size_t begin = 0;
  for (const size_t end : std::span(places).last(groups)) {
    if (end - begin > 1) take(items.subspan(begin, end - begin), shift == 0);
    begin = end;
  }
}

}  // namespace trivium::rt
