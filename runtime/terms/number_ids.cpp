#include "runtime/terms/number_ids.h"

#include <memory>
#include <utility>

namespace trivium::rt {
namespace {

uint64_t hashOfNumber(Value number) {
  const auto mixed = [](uint64_t bits) { return (bits ^ bits >> 32) * IdCacheView::kFactor; };
  const uint64_t hash = mixed(mixed(number.payload) + std::bit_cast<uint16_t>(number.tag));
  return hash ^ hash >> 32;
}

}  // namespace

template <class Child>
Child& NumberIds::Link<Child>::operator*() {
  Child* known = child_.load(std::memory_order_acquire);
  if (known != nullptr) return *known;
  auto made = std::make_unique<Child>();
  return child_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

std::atomic<TermId>& NumberIds::leafOf(Value number) {
  const auto digits = static_cast<size_t>(number.payload + kHalfRange);
  const auto at = [&](int level) {
    return digits >> (kLeafBits + level * kNodeBits) & ((1 << kNodeBits) - 1);
  };
  auto& tree = *trees_[number.tag.kind == Kind::Integer ? kMostPlaces + 1 : number.tag.detail];
  Leaf& leaf = *(*(*(*tree[at(3)])[at(2)])[at(1)])[at(0)];
  return leaf[digits % leaf.size()];
}

NumberIds::Shard& NumberIds::shardOf(Value number) {
  return shards_[hashOfNumber(number) >> (64 - kShardBits)];
}

Value& NumberIds::Shard::slotFor(Value number) const {
  for (size_t at = hashOfNumber(number);; ++at) {
    Value& slot = slots[at & (slots.size() - 1)];
    if (slot.term == TermId::Unbound ||
        (slot.payload == number.payload && slot.tag.kind == number.tag.kind &&
         slot.tag.detail == number.tag.detail))
      return slot;
  }
}

void NumberIds::Shard::grow() {
  constexpr size_t kFewestSlots = 16;
  const Array<Value> old =
      std::exchange(slots, Array<Value>(std::max(2 * slots.size(), kFewestSlots)));
  for (const Value number : old) {
    if (number.term != TermId::Unbound) slotFor(number) = number;
  }
}

TermId NumberIds::find(Value number) {
  if (isInTree(number)) return leafOf(number).load(std::memory_order_acquire);
  Shard& shard = shardOf(number);
  const std::lock_guard lock(shard.access);
  return shard.count == 0 ? TermId::Unbound : shard.slotFor(number).term;
}

TermId NumberIds::claim(Value number, TermId id) {
  if (isInTree(number)) {
    TermId known = TermId::Unbound;
    return leafOf(number).compare_exchange_strong(known, id) ? id : known;
  }
  Shard& shard = shardOf(number);
  const std::lock_guard lock(shard.access);
  if (2 * shard.count >= shard.slots.size()) shard.grow();
  Value& slot = shard.slotFor(number);
  if (slot.term == TermId::Unbound) {
    slot = {.payload = number.payload, .tag = number.tag, .term = id};
    ++shard.count;
  }
  return slot.term;
}

TermId NumberIds::findInData(Value number) {
  // One search takes about as long as looking at so many terms.
  constexpr uint64_t kTermsPerSearch = 64, kFewestSearches = 256;
  if (hasSurvey_.load(std::memory_order_acquire)) {
    if ((inData_[bitFor(number) / 64] >> bitFor(number) % 64 & 1) == 0) return TermId::Unbound;
  } else if (searches_++ == kFewestSearches + data_.size() / kTermsPerSearch) {
    surveyData();
  }
  std::string text;
  appendUnboxed(text, number);
  return data_.find(text);
}

size_t NumberIds::bitFor(Value number) const {
  // Neighbours in the tree stay neighbours here.
  constexpr uint64_t kSpread = 0x9E3779B9;
  const uint64_t place = isInTree(number)
                             ? number.payload + kSpread * std::bit_cast<uint16_t>(number.tag)
                             : hashOfNumber(number);
  return place & (64 * inData_.size() - 1);
}

void NumberIds::surveyData() {
  constexpr size_t kTermsPerWord = 16;
  inData_ = Array<uint64_t>(std::bit_ceil(data_.size() / kTermsPerWord + 1), Density::Sparse);
  for (uint32_t id = 1; id < data_.size(); ++id) {
    const Value value = data_.value(TermId{id});
    if (covers(value)) inData_[bitFor(value) / 64] |= uint64_t{1} << bitFor(value) % 64;
  }
  hasSurvey_.store(true, std::memory_order_release);
}

}  // namespace trivium::rt
