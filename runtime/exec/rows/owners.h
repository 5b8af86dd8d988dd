#pragma once

// Where rows are merged, as between the rounds of a fixpoint, each thread takes the keys that it
// owns, so none needs a lock.

#include "runtime/base/columns.h"
#include "runtime/base/thread_pool.h"
#include "runtime/store/index.h"

namespace trivium::rt {

/// Which of so many threads the hash falls to, by its highest bits.
inline unsigned threadFor(uint64_t hash, unsigned threads) { return (hash >> 48) * threads >> 16; }

/// Neighbouring keys share a cache line in an array by key, so they share their owner too.
inline uint64_t hashForOwner(TermId key) { return raw(key) / 16 * kHashFactor; }

inline unsigned ownerOf(TermId key, unsigned threads) {
  return threadFor(hashForOwner(key), threads);
}

/// Fewer rows are merged by one thread.
inline constexpr uint64_t kFewestRowsForOwners = 1 << 11;

/// As ColumnList::append. Threads share the copying of many rows.
inline void appendWith(ThreadPool& pool, ColumnList& list, ColumnSpan rows) {
  constexpr uint64_t kRowsCopiedAtOnce = 1 << 16;
  if (rows.count <= kRowsCopiedAtOnce) return list.append(rows);
  const uint64_t place = list.size();
  list.resize(place + rows.count);
  pool.forEach((rows.count - 1) / kRowsCopiedAtOnce + 1, true, [&](size_t task) {
    const uint64_t first = task * kRowsCopiedAtOnce;
    list.put(place + first, rows.part(first, std::min(kRowsCopiedAtOnce, rows.count - first)));
  });
}

}  // namespace trivium::rt
