#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

namespace trivium::rt {

/// Whether most of a block will be written. If not, huge pages would only waste memory.
enum class Density { Dense, Sparse };

/// While it lasts, the Blocks that this thread grows or frees are counted in `bytes`.
class Accounting {
 public:
  explicit Accounting(std::atomic<int64_t>& bytes);
  Accounting(const Accounting&) = delete;
  Accounting& operator=(const Accounting&) = delete;
  ~Accounting();

 private:
  std::atomic<int64_t>* outer_;
};

/// Memory that starts as zeros. Large blocks are mapped, so they grow without copying and their
/// untouched pages cost nothing.
class Block {
 public:
  Block() = default;
  explicit Block(Density density) : density_(density) {}
  Block(Block&& other) noexcept { swap(other); }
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
  }

  void* data_ = nullptr;
  size_t size_ = 0;
  Density density_ = Density::Dense;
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
