#include "runtime/base/memory.h"

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

#include "runtime/base/scratch_file.h"

namespace trivium::rt {
namespace {

constexpr size_t kSmallestMapping = size_t{256} << 10;
constexpr size_t kHugePage = size_t{2} << 20;

/// Reading a fresh page before writing it, as a hash table does, faults twice and interrupts the
/// other threads. Below a huge page, memory that malloc reuses is far cheaper.
bool isMapped(size_t bytes, Density density) {
  return bytes >= (density == Density::Sparse ? kSmallestMapping : kHugePage);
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

/// Smaller blocks do not ask, and stay in memory.
constexpr size_t kSmallestAsking = size_t{32} << 10, kSmallestForced = 1024;
/// Of the memory that the budget has. Lists give way early, to leave some to what is probed or
/// sorted.
constexpr double kPartForLists = 0.5, kPartForTables = 0.85;

/// By the blocks of the whole process that are in memory and not Sparse.
std::atomic<int64_t> heldBytes = 0;

SpillOptions::When whenToSpill() {
  const MemoryBudget* budget = memoryContext().budget;
  return budget ? budget->spill().when : SpillOptions::When::Never;
}

bool grants(uint64_t bytes, double part) {
  using enum SpillOptions::When;
  const SpillOptions::When when = whenToSpill();
  return when == Never ||
         (when == IfNeeded && memoryContext().budget->fits(heldBytes, bytes, part));
}

}  // namespace

Accounting::Accounting(std::atomic<int64_t>& bytes)
    : InMemoryContext({.budget = memoryContext().budget, .account = &bytes}) {}

Spilling::Spilling() : InMemoryContext({memoryContext().budget, memoryContext().account, true}) {}

bool hasRoomFor(uint64_t bytes) { return grants(bytes, kPartForTables); }

uint64_t shortestRun() { return whenToSpill() == SpillOptions::When::Always ? 16 : 4096; }

Block::~Block() {
  if (file_) {
    delete file_;
  } else if (size_ > 0) {
    count(-static_cast<int64_t>(size_));
    release(data_, size_, density_);
  }
}

void Block::count(int64_t bytes) const {
  if (std::atomic<int64_t>* account = memoryContext().account) *account += bytes;
  if (density_ != Density::Sparse) heldBytes += bytes;
}

void Block::grow(size_t bytes) {
  if (bytes <= size_) return;
  if (file_) {
    file_->grow(bytes);
    data_ = file_->data();
  } else if (belongsOnDisk(bytes)) {
    moveToDisk(bytes);
  } else {
    growInMemory(bytes);
  }
  size_ = bytes;
}

bool Block::belongsOnDisk(size_t bytes) const {
  const size_t smallest =
      whenToSpill() == SpillOptions::When::Always ? kSmallestForced : kSmallestAsking;
  return memoryContext().maySpill && bytes >= smallest && density_ != Density::Sparse &&
         !grants(bytes - size_, density_ == Density::Appended ? kPartForLists : kPartForTables);
}

void Block::moveToDisk(size_t bytes) {
  auto file = std::make_unique<ScratchFile>(memoryContext().budget->spill().folder);
  file->grow(bytes);
  if (size_ > 0) std::memcpy(file->data(), data_, size_);
  *this = Block(density_);
  data_ = file->data();
  file_ = file.release();
}

void Block::growInMemory(size_t bytes) {
  if (const auto& [budget, account, maySpill] = memoryContext();
      budget && bytes >= kSmallestAsking) {
    // Only a new table is touched at once. The room of a list may never be needed.
    const bool isNeededWhole = density_ == Density::Dense && size_ == 0;
    budget->require(heldBytes, isNeededWhole ? bytes : 0, account ? account->load() : 0);
  }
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
    if (density_ != Density::Sparse && length >= kHugePage) madvise(grown, length, MADV_HUGEPAGE);
    if (!moves && data_) {
      std::memcpy(grown, data_, size_);
      release(data_, size_, density_);
    }
    data_ = grown;
  }
  count(static_cast<int64_t>(bytes - size_));
}

}  // namespace trivium::rt
