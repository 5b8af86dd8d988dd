#include "support/draft_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>

namespace trivium {
namespace {

/// What a signal handler can find. A draft beyond these is only removed by its destructor.
std::array<std::atomic<const char*>, 1024> unfinished;

/// A process id would not do: containers that share a volume have the same ones.
std::string uniqueDraftName() {
  std::random_device random;
  return fmt::format(".trivium-{:08x}{:08x}{:08x}.part", random(), random(), random());
}

/// Waits until what is open as `descriptor` is on the disk, and closes it.
bool syncAndClose(int descriptor) {
  if (descriptor < 0) return false;
  // Some file systems have no such promise to make.
  const bool isSynced = fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
  const int cause = errno;
  close(descriptor);
  errno = cause;
  return isSynced;
}

}  // namespace

DraftFile::DraftFile(const std::string& target) {
  std::error_code isNew;
  std::filesystem::path file = std::filesystem::canonical(target, isNew);
  if (isNew) file = target;
  target_ = file;
  path_ = file.replace_filename(uniqueDraftName());
  const auto free = std::ranges::find_if(unfinished, [&](std::atomic<const char*>& slot) {
    const char* none = nullptr;
    return slot.compare_exchange_strong(none, path_.c_str());
  });
  if (free != unfinished.end()) slot_ = &*free;
}

DraftFile::~DraftFile() {
  unlink(path_.c_str());
  if (slot_) *slot_ = nullptr;
}

bool DraftFile::commit() {
  int draft = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (draft < 0) draft = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  if (!syncAndClose(draft) || std::rename(path_.c_str(), target_.c_str()) != 0) return false;
  const std::filesystem::path folder = std::filesystem::path(target_).parent_path() / ".";
  const int entries = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // A folder that may be written but not read cannot be synced.
  return entries < 0 || syncAndClose(entries);
}

void DraftFile::abandonAll() {
  for (const char* path : unfinished) {
    if (path) unlink(path);
  }
}

}  // namespace trivium
