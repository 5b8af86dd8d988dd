#pragma once

// Sorting by fixed-width keys, from their highest bits down.

#include <functional>
#include <span>

#include "runtime/base/thread_pool.h"

namespace trivium::rt {

struct SortItem {
  uint64_t key;
  uint64_t row;
};
using SortItems = std::span<SortItem>;

/// One thread, or all of a pool's.
class Crew {
 public:
  explicit Crew(unsigned thread) : thread_(thread) {}
  explicit Crew(ThreadPool& pool) : pool_(&pool) {}

  unsigned size() const { return pool_ ? pool_->size() : 1; }
  /// The one that calls.
  unsigned thread() const { return thread_; }

  SortItems partOf(SortItems items, size_t part) const {
    const size_t begin = items.size() * part / size();
    return items.subspan(begin, items.size() * (part + 1) / size() - begin);
  }
  /// Calls `work` with each part of the items, its number, and that of its thread.
  template <class Work>
  void share(SortItems items, const Work& work) const {
    if (!pool_) return work(items, 0U, thread_);
    pool_->onEveryThread([&](unsigned thread) { work(partOf(items, thread), thread, thread); });
  }
  /// Combines what `work` gives for each part and its thread.
  template <class Work, class Combine>
  auto gather(SortItems items, const Work& work, const Combine& combine) const {
    if (!pool_) return work(items, thread_);
    std::vector<decltype(work(items, thread_))> results(size());
    share(items, [&](SortItems part, unsigned number, unsigned thread) {
      results[number] = work(part, thread);
    });
    for (size_t part = 1; part < results.size(); ++part)
      results.front() = combine(results.front(), results[part]);
    return results.front();
  }

 private:
  ThreadPool* pool_ = nullptr;
  unsigned thread_ = 0;
};

/// Divides the items into groups by key, and gives `take` those of two or more, and whether their
/// keys are all equal. Items with equal keys keep their order. `spare` is room for as many.
void divideByKey(SortItems items, SortItem* spare, const Crew& crew,
                 const std::function<void(SortItems group, bool areEqual)>& take);

}  // namespace trivium::rt
