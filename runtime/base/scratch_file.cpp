#include "runtime/base/scratch_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "support/control/memory_context.h"

namespace trivium::rt {
namespace {

int openNameless(const std::string& folder) {
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_EXCL | O_CLOEXEC, 0600);
  if (descriptor >= 0 || (errno != EOPNOTSUPP && errno != EISDIR)) return descriptor;
  std::string path = folder + "/.trivium-XXXXXX";
  const int named = mkostemp(path.data(), O_CLOEXEC);
  if (named >= 0) unlink(path.c_str());
  return named;
}

/// A load has a file for each large predicate.
bool allowMoreFiles() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur == limit.rlim_max) return false;
  limit.rlim_cur = limit.rlim_max;
  return setrlimit(RLIMIT_NOFILE, &limit) == 0;
}

/// A query that runs away must leave some of the disk to others.
bool leavesRoom(int descriptor, uint64_t bytes) {
  constexpr uint64_t kMostLeft = uint64_t{1} << 30, kPartsOfDisk = 20;
  struct statvfs disk{};
  if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0) return true;
  return disk.f_bavail * disk.f_frsize >=
         bytes + std::min(kMostLeft, disk.f_blocks * disk.f_frsize / kPartsOfDisk);
}

}  // namespace

ScratchFile::ScratchFile(std::string folder) : folder_(std::move(folder)) {
  const char* usual = std::getenv("TMPDIR");
  if (folder_.empty()) folder_ = usual != nullptr && *usual != '\0' ? usual : "/tmp";
  descriptor_ = openNameless(folder_);
  if (descriptor_ < 0 && errno == EMFILE && allowMoreFiles()) descriptor_ = openNameless(folder_);
  if (descriptor_ < 0) fail("make");
}

ScratchFile::~ScratchFile() {
  if (data_ != nullptr) munmap(data_, size_);
  close(descriptor_);
  countSpilled(-static_cast<int64_t>(size_));
}

void ScratchFile::grow(size_t bytes) {
  constexpr size_t kGrain = size_t{64} << 10;
  bytes = (bytes + kGrain - 1) / kGrain * kGrain;
  if (bytes <= size_) return;
  const size_t more = bytes - size_;
  // Without its blocks reserved, a write to the mapping on a full disk would end the process.
  do {
    errno = leavesRoom(descriptor_, more)
                ? posix_fallocate(descriptor_, static_cast<off_t>(size_), static_cast<off_t>(more))
                : ENOSPC;
  } while (errno == EINTR);
  if (errno != 0) fail("enlarge");
  void* grown = data_ != nullptr
                    ? mremap(data_, size_, bytes, MREMAP_MAYMOVE)
                    : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, 0);
  if (grown == MAP_FAILED) fail("map");
  countSpilled(static_cast<int64_t>(more));
  data_ = grown;
  size_ = bytes;
}

void ScratchFile::fail(const char* action) const {
  const int cause = errno;
  const MemoryBudget* budget = memoryContext().budget;
  const bool isFull = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
  if (budget) budget->noteRefusal();
  throw Error(
      {.message = fmt::format("cannot {} a temporary file in `{}`: {}", action, folder_,
                              std::strerror(cause)),
       .help = memoryContext().maySpill
                   ? "name another folder with `--spill-dir DIR`, or raise `--memory-limit SIZE`"
                   : ""},
      isFull ? Failure::Limit : Failure::Input);
}

}  // namespace trivium::rt
