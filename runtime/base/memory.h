#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

#include "support/control/memory_context.h"

namespace trivium::rt {

class ScratchFile;

enum class Density {
  /// Most of it will soon be written, in any order.
  Dense,
  /// It is filled from the front, and so is the first to go to the disk.
  Appended,
  /// Little of it may be written, so huge pages would only waste memory.
  Sparse
};

/// While it lasts, the Blocks that this thread and its helpers grow or free are counted in `bytes`.
class Accounting : InMemoryContext {
 public:
  explicit Accounting(std::atomic<int64_t>& bytes);
};

/// While it lasts, a Block for which the budget has no memory goes into a mapped file.
class Spilling : InMemoryContext {
 public:
  Spilling();
};

/// False if work that needs so many bytes at once had better go on in smaller runs.
bool hasRoomFor(uint64_t bytes);
/// A run is not made smaller than so many rows.
uint64_t shortestRun();

/// Memory that starts as zeros. Large blocks are mapped, so they grow without copying and their
/// untouched pages cost nothing. Growing asks the thread's MemoryBudget, which may throw.
class Block {
 public:
  Block() = default;
  explicit Block(Density density) : density_(density) {}
  Block(Block&& other) noexcept : density_(other.density_) { swap(other); }
  Block& operator=(Block&& other) noexcept {
    Block(std::move(other)).swap(*this);
    return *this;
  }
  ~Block();

  /// Keeps the content, and may move it. Does nothing if the block is large enough.
  void grow(size_t bytes);
  void* data() const { return data_; }
  size_t size() const { return size_; }

 private:
  void swap(Block& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(density_, other.density_);
    std::swap(file_, other.file_);
  }
  bool belongsOnDisk(size_t bytes) const;
  void growInMemory(size_t bytes);
  void moveToDisk(size_t bytes);
  void count(int64_t bytes) const;

  void* data_ = nullptr;
  size_t size_ = 0;
  Density density_ = Density::Dense;
  /// Owned. Null while it is in memory.
  ScratchFile* file_ = nullptr;
};

/// A Block of plain values.
template <class T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Array() = default;
  explicit Array(size_t size, Density density = Density::Dense) : block_(density) { grow(size); }

  void grow(size_t size) { block_.grow(size * sizeof(T)); }
  T* data() const { return static_cast<T*>(block_.data()); }
  size_t size() const { return block_.size() / sizeof(T); }
  T& operator[](size_t at) const { return data()[at]; }
  T* begin() const { return data(); }
  T* end() const { return data() + size(); }

 private:
  Block block_;
};

}  // namespace trivium::rt
