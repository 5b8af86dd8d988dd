#include "runtime/base/checked_file.h"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <xxhash.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace trivium::rt {

uint64_t checksumOf(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

StoreDamage::StoreDamage(const std::string& folder, std::string_view finding)
    : DataError({.message = fmt::format("the store `{}` is damaged: {}", folder, finding),
                 .help = "restore it from a backup, or load the data into a new store"}) {}

CheckedFile::CheckedFile(int descriptor, std::string folder, std::string name, uint64_t blocks,
                         uint64_t salt)
    : folder_(std::move(folder)), name_(std::move(name)), size_(blocks * kBlockBytes), salt_(salt) {
  const auto refuse = [&] {
    const int cause = errno;
    throw Error({.message = fmt::format("cannot map `{}` of the store `{}`: {}", name_, folder_,
                                        std::strerror(cause))},
                cause == ENOMEM ? Failure::Limit : Failure::Input);
  };
  struct stat status{};
  if (fstat(descriptor, &status) != 0) refuse();
  if (blocks > UINT64_MAX / fileBytes(1)) fail("is listed with an impossible length");
  if (static_cast<uint64_t>(status.st_size) != fileBytes(blocks)) {
    fail(fmt::format("has {} bytes instead of {}", status.st_size, fileBytes(blocks)));
  }
  isChecked_ = Array<bool>(blocks, Density::Sparse);
  const void* mapped = mmap(nullptr, fileBytes(blocks), PROT_READ, MAP_SHARED, descriptor, 0);
  if (mapped == MAP_FAILED) refuse();
  data_ = static_cast<const char*>(mapped);
}

CheckedFile::~CheckedFile() { munmap(const_cast<char*>(data_), fileBytes(size_ / kBlockBytes)); }

void CheckedFile::requireAll(const void* start, size_t bytes, ThreadPool& pool) const {
  constexpr size_t kBytesPerTask = size_t{256} << 10;
  const auto* first = static_cast<const char*>(start);
  require(first + bytes, 0);
  pool.forEach(bytes / kBytesPerTask + 1, bytes > 4 * kBytesPerTask && !seemsChecked(start, bytes),
               [&](size_t task) {
                 require(first + task * kBytesPerTask,
                         std::min(kBytesPerTask, bytes - task * kBytesPerTask));
               });
}

void CheckedFile::check(size_t firstBlock, size_t lastBlock) const {
  const auto* checksums = reinterpret_cast<const uint64_t*>(data_ + size_);
  for (size_t block = firstBlock; block <= lastBlock; ++block) {
    if (isChecked(block)) continue;
    if (checksumOfBlock(data_ + block * kBlockBytes, salt_, block) != checksums[block])
      fail(fmt::format("fails its checksum in the block at byte {}", block * kBlockBytes));
    std::atomic_ref(isChecked_[block]).store(true, std::memory_order_relaxed);
  }
}

void CheckedFile::fail(std::string_view finding) const {
  throw StoreDamage(folder_, fmt::format("`{}` {}", name_, finding));
}

}  // namespace trivium::rt
