#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/store/files/manifest.h"
#include "runtime/store/files/segment.h"

namespace trivium::rt {

/// One state of a store, mapped. It takes no lock and stays whole whatever writers do, since they
/// change no file, and one that they delete lives on while it is mapped.
struct Snapshot {
  StoreManifest manifest;
  std::vector<std::shared_ptr<const Segment>> segments;

  /// Throws Error if `folder` is no store that this version can read. It shares the segments that
  /// an `earlier` state has too, with all that has been checked of them.
  static Snapshot open(const std::string& folder, const Snapshot& earlier);
  static Snapshot open(const std::string& folder) { return open(folder, {}); }
  /// Whether it is still the state of the store. Throws as `open` does.
  bool isLatestIn(const std::string& folder) const;

  std::vector<StoredTerms> terms() const;
  /// Checks every block. Throws StoreDamage.
  void verify(ThreadPool& pool) const;
  /// Of its files together.
  uint64_t bytes() const;
};

/// What is at the path of a store.
enum class FolderState {
  Missing,
  Empty,
  Unfinished,  ///< The first write has begun, and may have been cut short.
  Store,
  Headless,  ///< Segments without a manifest.
  Foreign,
  NoFolder,
};

FolderState stateOf(const std::string& folder);
/// Throws the Error that says why there is no store to open.
[[noreturn]] void refuseFolder(const std::string& folder, FolderState state);

}  // namespace trivium::rt
