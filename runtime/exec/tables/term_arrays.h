#pragma once

// State that is addressed by the id of a term. A thread's array is made when the thread
// first asks for room, and its untouched pages cost nothing.

#include <vector>

#include "runtime/base/memory.h"
#include "runtime/exec/interface.h"
#include "runtime/exec/state.h"
#include "runtime/terms/query_terms.h"

namespace trivium::rt {

class WeightsState final : public State {
 public:
  WeightsState(uint32_t termLimit, unsigned threads) : termLimit_(termLimit), parts_(threads) {}

  const void* shared() const override { return &sums_.view; }
  void* own(unsigned thread) override { return &parts_[thread].view; }
  void makeRoom(unsigned thread) override { parts_[thread].cover(termLimit_); }
  uint64_t finish() override;
  uint64_t bytes() const override { return bytesOfAll(parts_) + sums_.bytes(); }
  [[noreturn]] static void refuse();

 private:
  struct Part {
    ByTerm<int64_t> weights{0, Density::Sparse};
    Array<TermId> terms{0, Density::Sparse};
    WeightsView view{};

    void cover(uint32_t termLimit);
    uint64_t bytes() const { return view.count * (sizeof(int64_t) + sizeof(TermId)); }
  };

  uint32_t termLimit_;
  std::vector<PerThread<Part>> parts_;
  Part sums_;
};

class SieveState final : public State {
 public:
  SieveState(const QueryTerms& terms, unsigned threads) : terms_(terms), parts_(threads) {}

  const void* shared() const override { return &parts_.front().view; }
  void* own(unsigned thread) override { return &parts_[thread].view; }
  void makeRoom(unsigned thread) override;
  /// Unites the threads' bits in those of the first.
  uint64_t finish() override;
  void reset() override;
  uint64_t bytes() const override { return bytesOfAll(parts_); }

 private:
  struct Part {
    Array<uint64_t> bits{0, Density::Sparse};
    SieveView view{};

    uint64_t bytes() const { return bits.size() * sizeof(uint64_t); }
  };

  const QueryTerms& terms_;
  std::vector<PerThread<Part>> parts_;
};

}  // namespace trivium::rt
