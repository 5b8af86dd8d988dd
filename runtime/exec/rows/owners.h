#pragma once

// Where rows are merged, as between the rounds of a fixpoint, each thread takes the keys that it
// owns, so none needs a lock.

#include "runtime/base/thread_pool.h"
#include "runtime/store/index.h"

namespace trivium::rt {

/// Which of so many threads the hash falls to, by its highest bits.
inline unsigned threadFor(uint64_t hash, unsigned threads) { return (hash >> 48) * threads >> 16; }

inline unsigned ownerOf(TermId key, unsigned threads) {
  // Neighbouring keys share a cache line in an array by key, so they share their owner too.
  return threadFor(raw(key) / 16 * kHashFactor, threads);
}

/// Calls `add(thread, threads)` on as many threads as so many rows deserve.
template <class Add>
void onOwners(ThreadPool& pool, uint64_t rows, const Add& add) {
  constexpr uint64_t kFewestRowsForThreads = 1 << 11;
  if (rows < kFewestRowsForThreads) return add(0, 1);
  pool.onEveryThread([&](unsigned thread) { add(thread, pool.size()); });
}

}  // namespace trivium::rt
