#pragma once

#include <algorithm>
#include <atomic>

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
