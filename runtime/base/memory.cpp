#include "runtime/base/memory.h"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <new>

namespace trivium::rt {
namespace {

constexpr size_t kSmallestMapping = size_t{256} << 10;
constexpr size_t kHugePage = size_t{2} << 20;

/// Reading a fresh page before writing it, as a hash table does, faults twice and interrupts the
/// other threads. Below a huge page, memory that malloc reuses is far cheaper.
bool isMapped(size_t bytes, Density density) {
  return bytes >= (density == Density::Dense ? kHugePage : kSmallestMapping);
}

/// The kernel aligns a mapping to huge pages only if its length is a multiple of them.
size_t mappedLength(size_t bytes) {
  return bytes < kHugePage ? bytes : (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

void release(void* data, size_t bytes, Density density) {
  if (isMapped(bytes, density)) {
    munmap(data, mappedLength(bytes));
  } else {
    std::free(data);
  }
}

// ThreadSanitizer does not see a mapping move, and takes the next user of its addresses for a
// rival.
#ifdef TRIVIUM_THREAD_SANITIZER
constexpr bool kMayRemap = false;
#else
constexpr bool kMayRemap = true;
#endif

thread_local std::atomic<int64_t>* account = nullptr;

}  // namespace

Accounting::Accounting(std::atomic<int64_t>& bytes) : outer_(std::exchange(account, &bytes)) {}

Accounting::~Accounting() { account = outer_; }

Block::~Block() {
  if (account && size_ > 0) *account -= static_cast<int64_t>(size_);
  release(data_, size_, density_);
}

void Block::grow(size_t bytes) {
  if (bytes <= size_) return;
  if (!isMapped(bytes, density_)) {
    void* grown = std::realloc(data_, bytes);
    if (!grown) throw std::bad_alloc();
    std::memset(static_cast<char*>(grown) + size_, 0, bytes - size_);
    data_ = grown;
  } else {
    const size_t length = mappedLength(bytes);
    const bool moves = kMayRemap && isMapped(size_, density_);
    void* grown = moves ? mremap(data_, mappedLength(size_), length, MREMAP_MAYMOVE)
                        : mmap(nullptr, length, PROT_READ | PROT_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (grown == MAP_FAILED) throw std::bad_alloc();
    if (density_ == Density::Dense && length >= kHugePage) madvise(grown, length, MADV_HUGEPAGE);
    if (!moves && data_) {
      std::memcpy(grown, data_, size_);
      release(data_, size_, density_);
    }
    data_ = grown;
  }
  if (account) *account += static_cast<int64_t>(bytes - size_);
  size_ = bytes;
}

}  // namespace trivium::rt
