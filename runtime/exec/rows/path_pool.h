#pragma once

#include <array>
#include <deque>
#include <mutex>
#include <vector>

#include "runtime/terms/value.h"

namespace trivium::rt {

/// Paths that have to outlast the loop that walked them. Each is held once, as its last term and
/// its parent, so equal paths are equal pointers. Any thread may add to it.
class PathPool {
 public:
  const PathCell* intern(const PathCell* path);
  /// `front` followed by `back`, interned.
  const PathCell* join(const PathCell* front, const PathCell* back);

 private:
  struct alignas(64) Shard {
    std::mutex mutex;
    std::vector<const PathCell*> slots;
    std::deque<PathCell> cells;
  };

  /// The pool's cell with this parent and term. If there is none and not `create`, null.
  const PathCell* find(const PathCell* parent, TermId term, bool create);
  const PathCell* append(const PathCell* interned, const std::vector<TermId>& reversed);

  std::array<Shard, 32> shards_;
};

}  // namespace trivium::rt
