#include "runtime/terms/query_terms.h"

#include <bit>

#include "runtime/terms/classify.h"

namespace trivium::rt {
namespace {

constexpr size_t kFirstSegmentLength = 256;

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

const QueryTerms::MadeTerm& QueryTerms::made(TermId term) const {
  const auto [segment, offset] = positionOf(raw(term) - data_.size());
  return segments_[segment][offset];
}

TermId QueryTerms::intern(const HashedText& key) {
  if (const TermId known = data_.find(key); known != TermId::Unbound) return known;

  Shard& shard = shards_[uint64_t{key.hash} * kShards >> 32];
  const std::lock_guard lock(shard.interning);
  if (!shard.index) shard.index.emplace();
  const TermId known = shard.index->find(key, [this](TermId term) { return this->text(term); });
  if (known != TermId::Unbound) return known;

  Value value = classify(key.text);
  const char* text = shard.texts.store(key.text);
  uint32_t number = madeCount_.load();
  do {
    value.term = termIdAfter(size_t{data_.size()} + number);
  } while (!madeCount_.compare_exchange_weak(number, number + 1));
  const Position place = positionOf(number);
  std::call_once(allocating_[place.segment],
                 [&] { segments_[place.segment].grow(kFirstSegmentLength << place.segment); });
  segments_[place.segment][place.offset] = {text, value};
  shard.index->insert(key, value.term);
  return value.term;
}

}  // namespace trivium::rt
