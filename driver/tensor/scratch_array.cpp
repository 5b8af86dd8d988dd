#include "driver/tensor/scratch_array.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "runtime/store/files/file.h"

namespace trivium::tensor {

ScratchFile::ScratchFile(std::string folder) : folder_(std::move(folder)) {
  std::string path = rt::pathIn(folder_, ".scratch-XXXXXX");
  descriptor_ = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor_ < 0) rt::failOnFile("write in", folder_);
  unlink(path.c_str());
}

ScratchFile::~ScratchFile() {
  if (data_ != nullptr) munmap(data_, size_);
  close(descriptor_);
}

void ScratchFile::grow(size_t bytes) {
  constexpr size_t kGrain = size_t{64} << 10;
  bytes = (bytes + kGrain - 1) / kGrain * kGrain;
  // Without its blocks reserved, a write to the mapping on a full disk would end the process.
  do {
    errno = posix_fallocate(descriptor_, 0, static_cast<off_t>(bytes));
  } while (errno == EINTR);
  if (errno != 0) rt::failOnFile("make room in", folder_);
  void* grown = data_ != nullptr
                    ? mremap(data_, size_, bytes, MREMAP_MAYMOVE)
                    : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, 0);
  if (grown == MAP_FAILED) rt::failOnFile("map a file in", folder_);
  data_ = grown;
  size_ = bytes;
}

}  // namespace trivium::tensor
