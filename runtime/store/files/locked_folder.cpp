#include "runtime/store/files/locked_folder.h"

#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <set>
#include <thread>

#include "runtime/store/files/snapshot.h"

namespace trivium::rt {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::milliseconds kLockInterval{5};

}  // namespace

LockedFolder::LockedFolder(std::string path, IfMissing ifMissing,
                           const std::function<void()>& onWait)
    : path_(std::move(path)) {
  const bool creates = ifMissing == IfMissing::Create;
  do {
    const FolderState state = stateOf(path_);
    if (state == FolderState::NoFolder || (state == FolderState::Missing && !creates)) {
      refuseFolder(path_, state);
    }
    if (state == FolderState::Missing) {
      madeFolder_ = mkdir(path_.c_str(), 0777) == 0;
      // Another writer may have been quicker, but a link that leads nowhere stays in the way.
      const int cause = errno;
      std::error_code ignored;
      if (!madeFolder_ && (cause != EEXIST || fs::is_symlink(path_, ignored))) {
        errno = cause;
        failOnFile("create the folder", path_);
      }
    }
  } while (!lock(onWait));

  const FolderState state = stateOf(path_);
  if (state == FolderState::Store) return;
  if (!creates || (state != FolderState::Empty && state != FolderState::Unfinished)) {
    refuseFolder(path_, state);
  }
  try {
    create();
  } catch (...) {
    abandon();
    throw;
  }
}

LockedFolder::~LockedFolder() {
  if (isNew_) abandon();
}

/// False if the folder is gone, as when the writer before gave up on a new store.
bool LockedFolder::lock(const std::function<void()>& onWait) {
  std::optional<File> folder = File::open(path_);
  if (!folder) return false;
  for (bool isFirst = true; flock(folder->descriptor(), LOCK_EX | LOCK_NB) != 0; isFirst = false) {
    if (errno != EWOULDBLOCK) failOnFile("lock", path_);
    if (isFirst && onWait) onWait();
    std::this_thread::sleep_for(kLockInterval);
  }
  struct stat held{}, named{};
  if (fstat(folder->descriptor(), &held) != 0) failOnFile("lock", path_);
  if (stat(path_.c_str(), &named) != 0 || named.st_dev != held.st_dev ||
      named.st_ino != held.st_ino)
    return false;
  folder_.emplace(std::move(*folder));
  return true;
}

void LockedFolder::create() {
  isNew_ = true;
  File::create(pathIn(path_, kFirstDraftName));
  sync();
  // The folder's own name has to last as well. Syncing a folder takes the right to list it.
  const std::string above = pathIn(path_, "..");
  if (access(above.c_str(), R_OK) != 0) return;
  if (const std::optional<File> parent = File::open(above)) parent->syncNames();
}

void LockedFolder::abandon() const noexcept {
  sweep();
  std::error_code failure;
  fs::directory_iterator entry(path_, failure);
  for (; !failure && entry != fs::directory_iterator(); entry.increment(failure)) {
    // Without its mark, the folder would pass for a store that has lost its manifest.
    if (isSegmentName(entry->path().filename().string())) return;
  }
  if (failure) return;
  unlink(pathIn(path_, kFirstDraftName).c_str());
  if (madeFolder_) rmdir(path_.c_str());
}

void LockedFolder::publish(const StoreManifest& manifest) {
  const std::string draftPath = pathIn(path_, isNew_ ? kFirstDraftName : kDraftName);
  const File draft = File::create(draftPath);
  draft.writeAt(0, manifest.encode());
  draft.sync();
  // No manifest may reach the disk before the names of its segments.
  sync();
  if (std::rename(draftPath.c_str(), pathIn(path_, kManifestName).c_str()) != 0) {
    failOnFile("rename", draftPath);
  }
  isNew_ = false;
  try {
    sync();
  } catch (const Error& error) {
    isManifestInDoubt_ = true;
    throw Error({.message = error.what(),
                 .help = "the change is made, but a loss of power could still undo it"});
  }
}

void LockedFolder::sweep() const noexcept {
  if (isManifestInDoubt_) return;
  try {
    std::set<std::string> listed;
    if (!isNew_) {
      const std::optional<File> file = File::open(pathIn(path_, kManifestName));
      if (!file) return;
      for (const SegmentRecord& record : StoreManifest::decode(file->readAll(), path_).segments) {
        listed.insert(record.fileName());
      }
    }
    std::vector<fs::path> leftovers;
    for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
      const std::string name = entry.path().filename();
      if (name == kDraftName || (isSegmentName(name) && !listed.contains(name))) {
        leftovers.push_back(entry.path());
      }
    }
    // An earlier manifest that lists them must not be able to come back.
    if (!leftovers.empty() && !isNew_) sync();
    for (const fs::path& leftover : leftovers) unlink(leftover.c_str());
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace trivium::rt
