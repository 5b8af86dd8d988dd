#include "runtime/terms/term_index.h"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "trivium/error.h"

namespace trivium::rt {
namespace {

constexpr size_t kFirstSlots = 64;
/// As many as a hash tells apart. There are fewer ids, so a probe always meets an empty slot.
constexpr size_t kMaxSlots = size_t{1} << 32;

}  // namespace

HashedText::HashedText(std::string_view text)
    : text(text), hash(static_cast<uint32_t>(XXH3_64bits(text.data(), text.size()))) {}

TermIndex::TermIndex(size_t expected)
    : slots_(std::clamp(std::bit_ceil(expected + expected / 3 + 1), kFirstSlots, kMaxSlots)) {}

void TermIndex::clear() {
  std::ranges::fill(slots_, TermSlot{});
  count_ = 0;
}

void TermIndex::insert(const HashedText& key, TermId term) {
  if (4 * count_ >= 3 * slots_.size() && slots_.size() < kMaxSlots) {
    const Array<TermSlot> old = std::exchange(slots_, Array<TermSlot>(2 * slots_.size()));
    for (const TermSlot& slot : old) {
      if (slot.term != TermId::Unbound) place(slot);
    }
  }
  place({key.hash, term});
  ++count_;
}

void TermIndex::place(TermSlot slot) {
  size_t at = home(slot.hash);
  while (slots_[at].term != TermId::Unbound) at = (at + 1) & mask();
  slots_[at] = slot;
}

TermId termIdAfter(size_t count) {
  constexpr size_t kNeverUsed = std::numeric_limits<uint32_t>::max();
  if (count < kNeverUsed) return static_cast<TermId>(count);
  throw Error({.message = fmt::format("there are more than {} distinct terms", kNeverUsed - 1),
               .help = "this limit is fixed; load less data, or make fewer new terms in the query"},
              Failure::Limit);
}

}  // namespace trivium::rt
