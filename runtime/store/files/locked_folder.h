#pragma once

#include <functional>
#include <optional>
#include <string>

#include "runtime/store/files/file.h"
#include "runtime/store/files/manifest.h"

namespace trivium::rt {

enum class IfMissing { Refuse, Create };

/// The folder of a store, held by its one writer. The lock is the kernel's, on the folder itself,
/// so it ends with the process however that ends.
class LockedFolder {
 public:
  /// Waits for any other writer, and calls `onWait` first if it has to. Throws Error for a folder
  /// that holds something other than a store.
  LockedFolder(std::string path, IfMissing ifMissing, const std::function<void()>& onWait);
  /// Removes what was begun of a new store, if nothing was published.
  ~LockedFolder();

  const std::string& path() const { return path_; }
  /// Whether there is no manifest yet.
  bool isNew() const { return isNew_; }

  /// Makes `manifest` the state of the store in one step, and returns once that is on the disk.
  /// Its segments must be there already.
  void publish(const StoreManifest& manifest);
  /// Deletes the drafts, and the segments that the published manifest does not list. What cannot
  /// be deleted does no harm, and is left to the next writer.
  void sweep() const noexcept;
  void sync() const { folder_->syncNames(); }

 private:
  bool lock(const std::function<void()>& onWait);
  void create();
  void abandon() const noexcept;

  std::string path_;
  std::optional<File> folder_;
  bool isNew_ = false;
  bool madeFolder_ = false;
  /// The sync after a rename has failed. Another could succeed without having written anything.
  bool isManifestInDoubt_ = false;
};

}  // namespace trivium::rt
