#include "runtime/exec/rounds/keyed_sets.h"

#include <bit>

namespace trivium::rt {
namespace {

constexpr size_t kLargestChunk = 1 << 20;

}  // namespace

uint32_t* SlotArena::take(size_t words) {
  std::vector<uint32_t*>& spare = spare_[std::bit_width(words)];
  uint32_t* slots = nullptr;
  if (!spare.empty()) {
    slots = spare.back();
    spare.pop_back();
  } else {
    if (chunks_.empty() || used_ + words > chunks_.back().size()) {
      const size_t usual =
          chunks_.empty() ? 1024 : std::min(4 * chunks_.back().size(), kLargestChunk);
      chunks_.emplace_back(std::max(words, usual));
      used_ = 0;
    }
    slots = chunks_.back().data() + std::exchange(used_, used_ + words);
  }
  std::fill_n(slots, words, kFreeSlot);
  return slots;
}

void SlotArena::giveBack(uint32_t* slots, size_t words) {
  spare_[std::bit_width(words)].push_back(slots);
}

uint64_t SlotArena::bytes() const {
  uint64_t words = 0;
  for (const Array<uint32_t>& chunk : chunks_) words += chunk.size();
  return words * sizeof(uint32_t);
}

void enlarge(Bucket& set, uint32_t identityWidth, uint32_t width, SlotArena& arena) {
  const Bucket old = set;
  const size_t oldSlots = old.slots ? size_t{old.slotMask} + 1 : 0;
  const size_t slots = std::max<size_t>(4, 2 * oldSlots);
  set = {arena.take(slots * width), static_cast<uint32_t>(slots - 1), old.count};
  if (!old.slots) return;
  for (size_t from = 0; from < oldSlots; ++from) {
    const uint32_t* row = old.slots + from * width;
    if (row[0] == kFreeSlot) continue;
    uint64_t at = hashWords(row, identityWidth) >> 32 & set.slotMask;
    while (set.slots[at * width] != kFreeSlot) at = (at + 1) & set.slotMask;
    for (uint32_t word = 0; word < width; ++word) set.slots[at * width + word] = row[word];
  }
  arena.giveBack(old.slots, oldSlots * width);
}

KeyedSets::KeyedSets(uint32_t identityWidth, uint32_t restWidth, unsigned threads)
    : identityWidth_(identityWidth), restWidth_(restWidth), owners_(threads) {}

void KeyedSets::prepare(uint32_t keyLimit) {
  buckets_.grow(keyLimit);
  view_.buckets = buckets_.data();
  view_.keyLimit = buckets_.size();
}

void KeyedSets::anticipate(const uint32_t* rows, size_t count) const {
  const size_t width = restWidth_ + 1;
  for (size_t row = 0; row < count; ++row) __builtin_prefetch(&buckets_[TermId{rows[row * width]}]);
  for (; count > 0; --count, rows += width) {
    const Bucket& bucket = buckets_[TermId{*rows}];
    if (!bucket.slots) continue;
    __builtin_prefetch(bucket.slots +
                       (hashWords(rows + 1, identityWidth_) >> 32 & bucket.slotMask) * restWidth_);
  }
}

void KeyedSets::grow(TermId key, Owner& owner) {
  Bucket& bucket = buckets_[key];
  if (!bucket.slots) owner.newKeys.push_back(key);
  enlarge(bucket, identityWidth_, restWidth_, owner.arena);
}

void KeyedSets::publish() {
  for (Owner& owner : owners_) {
    keys_.insert(keys_.end(), owner.newKeys.begin(), owner.newKeys.end());
    owner.newKeys.clear();
  }
  view_.keys = keys_.data();
  view_.keyCount = keys_.size();
}

uint64_t KeyedSets::bytes() const {
  uint64_t sum = keys_.size() * (sizeof(Bucket) + sizeof(TermId));
  for (const Owner& owner : owners_) sum += owner.arena.bytes();
  return sum;
}

}  // namespace trivium::rt
