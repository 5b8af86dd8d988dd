#include "runtime/terms/query_terms.h"

#include <bit>

#include "runtime/terms/classify.h"
#include "runtime/terms/numeral.h"

namespace trivium::rt {
namespace {

constexpr size_t kFirstSegmentLength = 256;
/// A thread that keeps making numbers takes ids ahead, so that threads seldom meet at the counter.
constexpr uint32_t kIdsPerSpareId = 16, kMostSpareIds = 256;

struct Position {
  size_t segment;
  size_t offset;
};

Position positionOf(size_t index) {
  const size_t segment = std::bit_width(index / kFirstSegmentLength + 1) - 1;
  return {segment, index + kFirstSegmentLength - (kFirstSegmentLength << segment)};
}

}  // namespace

QueryTerms::QueryTerms(const Dictionary& data) : data_(data) {}

QueryTerms::MadeTerm& QueryTerms::made(TermId term) const {
  const auto [segment, offset] = positionOf(raw(term) - data_.size());
  return segments_[segment][offset];
}

std::string_view QueryTerms::madeText(TermId term) const {
  MadeTerm& known = made(term);
  const std::atomic_ref text(known.text);
  if (const char* spelt = text.load(std::memory_order_acquire)) return TextArena::read(spelt);
  std::string spelling;
  if (known.value.tag.kind != Kind::Unbound) appendUnboxed(spelling, known.value);
  Shard& shard = shards_[raw(term) / kMostSpareIds % kShards];
  const std::lock_guard lock(shard.interning);
  if (text.load() == nullptr) text.store(shard.texts.store(spelling));
  return TextArena::read(text.load());
}

uint32_t QueryTerms::takeIds(uint32_t count) {
  uint32_t number = madeCount_.load();
  do {
    termIdAfter(size_t{data_.size()} + number + count);
    for (size_t segment = positionOf(number).segment;
         segment <= positionOf(number + count - 1).segment; ++segment)
      std::call_once(allocating_[segment],
                     [&] { segments_[segment].grow(kFirstSegmentLength << segment); });
  } while (!madeCount_.compare_exchange_weak(number, number + count));
  return data_.size() + number;
}

TermId QueryTerms::intern(const HashedText& key) {
  if (const TermId known = data_.find(key); known != TermId::Unbound) return known;
  Value value = classify(key.text);
  if (NumberIds::covers(value)) {
    std::string canonical;
    appendUnboxed(canonical, value);
    SpareIds none;
    if (canonical == key.text) return intern(value, none);
  }

  Shard& shard = shards_[uint64_t{key.hash} * kShards >> 32];
  const std::lock_guard lock(shard.interning);
  if (!shard.index) shard.index.emplace();
  const TermId known = shard.index->find(key, [this](TermId term) { return this->text(term); });
  if (known != TermId::Unbound) return known;
  const char* text = shard.texts.store(key.text);
  value.term = TermId{takeIds(1)};
  made(value.term) = {text, value};
  shard.index->insert(key, value.term);
  return value.term;
}

TermId QueryTerms::intern(Value number, SpareIds& spare) {
  if (!NumberIds::covers(number)) {
    std::string text;
    appendUnboxed(text, number);
    return intern(text);
  }
  TermId known = numbers_.find(number);
  if (known != TermId::Unbound) return known;
  known = numbers_.findInData(number);
  if (known != TermId::Unbound) return numbers_.claim(number, known);

  if (spare.next == spare.end) {
    const uint32_t count = std::min(spare.taken / kIdsPerSpareId + 1, kMostSpareIds);
    spare.next = takeIds(count);
    spare.end = spare.next + count;
    spare.taken += count;
  }
  number.term = TermId{spare.next};
  made(number.term).value = number;
  known = numbers_.claim(number, number.term);
  if (known != number.term) {
    made(number.term).value = {};
    return known;
  }
  ++spare.next;
  return number.term;
}

}  // namespace trivium::rt
