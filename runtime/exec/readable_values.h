#pragma once

#include <algorithm>
#include <atomic>
#include <bit>

#include "runtime/exec/interface.h"
#include "runtime/terms/query_terms.h"

namespace trivium::rt {

/// Tells generated code which values it may read from the dictionary's arrays. A store's are
/// checked a run at a time, so a query pays only for those of the predicates that it reads.
class ReadableValues {
 public:
  explicit ReadableValues(const QueryTerms& terms) : terms_(terms) {}

  void showTo(Frame& frame) const {
    frame.tags = tags_;
    frame.payloads = payloads_;
    frame.readableEnds = ends_.data();
    frame.lastRun = lastRun_;
    frame.textOffsets = dictionary_.textOffsets();
    frame.texts = dictionary_.texts();
    frame.lastInArrays = lastInArrays_;
  }

  // Any thread may call these.

  Value valueOf(TermId term) const {
    const uint32_t run = std::min(raw(term) / kTermsPerRun, lastRun_);
    if (raw(term) >= std::atomic_ref(ends_[run]).load(std::memory_order_relaxed)) return load(term);
    return {.payload = payloads_[raw(term)], .tag = tags_[raw(term)], .term = term};
  }
  /// The bits of the tags, and the payloads, of `termAt` each number below `count`.
  template <class TermAt>
  void gather(uint32_t count, const TermAt& termAt, uint64_t* __restrict tags,
              uint64_t* __restrict payloads) const {
    uint32_t runStart = 0, readable = 0;
    for (uint32_t at = 0; at < count; ++at) {
      const uint32_t id = raw(termAt(at));
      if (id - runStart < readable) [[likely]] {
        tags[at] = std::bit_cast<uint16_t>(tags_[id]);
        payloads[at] = payloads_[id];
        continue;
      }
      const Value value = valueOf(TermId{id});
      tags[at] = std::bit_cast<uint16_t>(value.tag);
      payloads[at] = value.payload;
      runStart = id - id % kTermsPerRun;
      readable = id <= lastInArrays_ ? std::min(kTermsPerRun, lastInArrays_ + 1 - runStart) : 0;
    }
  }
  /// Makes the term's whole run readable, if that is in the arrays.
  Value load(TermId term) const {
    add(term);
    return terms_.value(term);
  }
  /// It takes any term.
  void prefetch(TermId term) const {
    const uint32_t id = std::min(raw(term), lastInArrays_);
    __builtin_prefetch(tags_ + id);
    __builtin_prefetch(payloads_ + id);
  }
  void prefetchText(TermId term) const {
    const uint64_t offset = dictionary_.textOffsets()[std::min(raw(term), lastInArrays_)];
    __builtin_prefetch(
        std::bit_cast<const char*>(std::bit_cast<uintptr_t>(dictionary_.texts()) + offset));
  }

 private:
  void add(TermId term) const {
    const uint32_t limit = dictionary_.valuesInArrays();
    if (raw(term) >= limit) return;
    const uint32_t begin = raw(term) - raw(term) % kTermsPerRun;
    const uint32_t end = begin + std::min(kTermsPerRun, limit - begin);
    dictionary_.checkValues(begin, end);
    std::atomic_ref(ends_[begin / kTermsPerRun]).store(end, std::memory_order_relaxed);
  }

  const QueryTerms& terms_;
  const Dictionary& dictionary_ = terms_.data();
  const Tag* tags_ = dictionary_.tags();
  const int64_t* payloads_ = dictionary_.payloads();
  uint32_t lastInArrays_ = dictionary_.valuesInArrays() - 1;
  uint32_t lastRun_ = lastInArrays_ / kTermsPerRun;
  Array<uint32_t> ends_{lastRun_ + size_t{1}, Density::Sparse};
};

}  // namespace trivium::rt
