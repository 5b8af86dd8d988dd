#pragma once

#include <algorithm>
#include <cstring>
#include <utility>

#include "runtime/base/memory.h"

namespace trivium::rt {

/// A list of plain data in a Block. A large one is remapped instead of copied as it grows, so
/// unlike a vector it never needs twice its size.
template <class T>
class GrowingArray {
 public:
  GrowingArray() = default;
  GrowingArray(GrowingArray&& other) noexcept
      : items_(std::move(other.items_)), size_(std::exchange(other.size_, 0)) {}
  GrowingArray& operator=(GrowingArray&& other) noexcept {
    items_ = std::move(other.items_);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }

  GrowingArray copy() const {
    GrowingArray other;
    other.append(data(), size_);
    return other;
  }

  T* data() { return items_.data(); }
  const T* data() const { return items_.data(); }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](size_t index) const { return items_[index]; }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }

  void push(T item) { *extend(1) = item; }
  void append(const T* items, size_t count) {
    if (count > 0) std::memcpy(extend(count), items, count * sizeof(T));
  }
  /// Adds `count` items for the caller to fill in.
  T* extend(size_t count) {
    if (size_ + count > items_.size()) items_.grow(std::max(size_ + count, size_ + size_ / 2));
    return data() + std::exchange(size_, size_ + count);
  }
  /// Keeps the memory.
  void truncate(size_t size) { size_ = size; }

 private:
  Array<T> items_{0, Density::Appended};
  size_t size_ = 0;
};

}  // namespace trivium::rt
