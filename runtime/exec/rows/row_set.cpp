#include "runtime/exec/rows/row_set.h"

#include <algorithm>

#include "trivium/error.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kFewestSlots = 16;
constexpr uint64_t kMostSlots = uint64_t{1} << 32;
/// Up to this size a table is only a quarter full: each collision is a mispredicted branch, which
/// costs more than memory does there.
constexpr uint64_t kMostSparseSlots = 1 << 19;

uint64_t capacityOf(uint64_t slots) { return slots <= kMostSparseSlots ? slots / 4 : slots / 2; }

}  // namespace

std::pair<uint32_t*, bool> RowSet::insert(const uint32_t* added, uint64_t hash) {
  if (view_.count == view_.capacity) grow();
  const uint64_t tag = hash >> 32;
  uint32_t at = tag & view_.slotMask;
  for (; slots_[at] != 0; at = (at + 1) & view_.slotMask) {
    if (slots_[at] >> 32 != tag) continue;
    uint32_t* known = row(static_cast<uint32_t>(slots_[at]) - 1);
    if (std::equal(added, added + keyWidth_, known)) return {known, false};
  }
  uint32_t* placed = row(view_.count);
  std::copy_n(added, width_, placed);
  slots_[at] = tag << 32 | ++view_.count;
  return {placed, true};
}

void RowSet::reserve(uint64_t rows) {
  const uint64_t oldCount = view_.slots ? uint64_t{view_.slotMask} + 1 : 0;
  if (oldCount == kMostSlots) {
    throw Error({.message = "one hash table would hold more than 2,147,483,648 rows"},
                Failure::Limit);
  }
  uint64_t count = std::max(kFewestSlots, 2 * oldCount);
  while (capacityOf(count) < rows && count < kMostSlots) count *= 2;
  const Array<uint64_t> old = std::exchange(slots_, Array<uint64_t>(count));
  rows_.grow(capacityOf(count) * width_);
  useSlots(count);
  for (const uint64_t slot : std::span(old.data(), oldCount)) {
    if (slot == 0) continue;
    uint32_t at = (slot >> 32) & view_.slotMask;
    while (slots_[at] != 0) at = (at + 1) & view_.slotMask;
    slots_[at] = slot;
  }
}

void RowSet::clear() {
  if (view_.count == 0) return;
  const uint64_t count = uint64_t{view_.slotMask} + 1;
  std::fill_n(slots_.data(), count, 0);
  if (count > kFewestSlots && view_.count < count / 64) useSlots(count / 2);
  view_.count = 0;
}

void RowSet::useSlots(uint64_t count) {
  view_ = {.slots = slots_.data(),
           .rows = rows_.data(),
           .slotMask = static_cast<uint32_t>(count - 1),
           .count = view_.count,
           .capacity = static_cast<uint32_t>(capacityOf(count))};
}

}  // namespace trivium::rt
