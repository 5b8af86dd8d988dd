#pragma once

#include <functional>
#include <string>

#include "runtime/store/dataset.h"
#include "runtime/store/files/locked_folder.h"
#include "runtime/store/files/snapshot.h"

namespace trivium::rt {

/// One write to a store, which happens whole or not at all. It holds the lock while it lives.
class StoreWriter {
 public:
  /// The arguments are those of LockedFolder and of Snapshot::open.
  StoreWriter(std::string folder, IfMissing ifMissing, const std::function<void()>& onWait = {},
              const Snapshot& earlier = {});

  /// The state that this write starts from.
  const Snapshot& snapshot() const { return snapshot_; }

  /// Makes `data`, which began as `snapshot`, with `additions` the state of the store. Additions
  /// that were not applied first are sorted only once. If `data` keeps a saturation, that must be
  /// current, and so there can be no additions. Nothing may follow this call.
  /// `onProgress` is that of writeSegment. Returns by how many stated triples the store has grown.
  int64_t commit(Dataset& data, Changes additions, ThreadPool& pool,
                 const std::function<void(double)>& onProgress = {});

 private:
  LockedFolder folder_;
  Snapshot snapshot_;
};

}  // namespace trivium::rt
