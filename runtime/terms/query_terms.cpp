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

TermId QueryTerms::intern(std::string_view text) {
  const HashedText key(text);
  if (const TermId known = data_.find(key); known != TermId::Unbound) return known;

  const std::lock_guard lock(interning_);
  const TermId known = index_.find(key, [this](TermId term) { return this->text(term); });
  if (known != TermId::Unbound) return known;

  Value value = classify(text);
  value.term = termIdAfter(size());
  const auto [segment, offset] = positionOf(madeCount_.load(std::memory_order_relaxed));
  if (!segments_[segment]) {
    segments_[segment] = std::make_unique<MadeTerm[]>(kFirstSegmentLength << segment);
  }
  segments_[segment][offset] = {texts_.store(text), value};
  index_.insert(key, value.term);
  madeCount_.fetch_add(1, std::memory_order_release);
  return value.term;
}

}  // namespace trivium::rt
