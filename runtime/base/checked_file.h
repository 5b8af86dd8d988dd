#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "runtime/base/memory.h"
#include "runtime/base/thread_pool.h"
#include "trivium/error.h"

namespace trivium::rt {

/// The grain of checksums. It is a page, so that a check reads nothing that its caller does not.
inline constexpr uint64_t kBlockBytes = 4096;

uint64_t checksumOf(std::string_view bytes);
/// With its file's salt and its own number, a block fails its check in any other place.
inline uint64_t checksumOfBlock(const char* bytes, uint64_t salt, uint64_t number) {
  return checksumOf({bytes, kBlockBytes}) + salt + number;
}

/// The store in `folder` does not hold what was written to it.
class StoreDamage : public DataError {
 public:
  StoreDamage(const std::string& folder, std::string_view finding);
};

/// A mapped file of blocks, followed by a checksum for each. A block is checked when it is first
/// required, so the cost of checking follows what is read. Any thread may use it.
class CheckedFile {
 public:
  /// Throws StoreDamage unless the file is exactly as long as `blocks` imply.
  CheckedFile(int descriptor, std::string folder, std::string name, uint64_t blocks, uint64_t salt);
  CheckedFile(const CheckedFile&) = delete;
  CheckedFile& operator=(const CheckedFile&) = delete;
  ~CheckedFile();

  static uint64_t fileBytes(uint64_t blocks) { return blocks * (kBlockBytes + sizeof(uint64_t)); }
  std::string_view body() const { return {data_, size_}; }

  /// Checksums can be right for a file that is wrong, so no offset becomes a pointer unchecked.
  template <class T>
  const T* locate(uint64_t offset, uint64_t count) const {
    if (offset > size_ || count > (size_ - offset) / sizeof(T))
      fail("refers to a place beyond its end");
    if (offset % alignof(T) != 0) fail("refers to a place where no array can start");
    return reinterpret_cast<const T*>(data_ + offset);
  }

  /// Must come before any read of these bytes. Throws StoreDamage.
  [[gnu::always_inline]] void require(const void* start, size_t bytes) const {
    const size_t offset = static_cast<const char*>(start) - data_;
    if (offset > size_ || bytes > size_ - offset) fail("refers to a place beyond its end");
    if (bytes == 0) return;
    const size_t first = offset / kBlockBytes;
    const size_t last = (offset + bytes - 1) / kBlockBytes;
    if (last - first > 1 || !isChecked(first) || !isChecked(last)) [[unlikely]]
      check(first, last);
  }

  /// The same for many bytes, on all threads.
  void requireAll(const void* start, size_t bytes, ThreadPool& pool) const;

  /// Whether an earlier query is likely to have required them.
  bool seemsChecked(const void* start, size_t bytes) const {
    const size_t middle = (static_cast<const char*>(start) - data_ + bytes / 2) / kBlockBytes;
    return middle >= isChecked_.size() || isChecked(middle);
  }

  /// `finding` continues a sentence that starts with the file's name.
  [[noreturn]] void fail(std::string_view finding) const;

 private:
  bool isChecked(size_t block) const {
    return std::atomic_ref(isChecked_[block]).load(std::memory_order_relaxed);
  }
  void check(size_t firstBlock, size_t lastBlock) const;

  std::string folder_, name_;
  const char* data_ = nullptr;
  size_t size_;
  uint64_t salt_;
  Array<bool> isChecked_;
};

/// Bytes of a file, which may have yet to be checked.
struct FileRange {
  template <class T>
  static FileRange of(const CheckedFile& file, const T* items, size_t count) {
    return {&file, reinterpret_cast<const char*>(items), count * sizeof(T)};
  }
  bool seemsChecked() const { return file->seemsChecked(start, bytes); }

  const CheckedFile* file;
  const char* start;
  size_t bytes;
};

/// An array in a CheckedFile, which checks whatever it gives out.
template <class T>
class CheckedArray {
 public:
  CheckedArray() = default;
  CheckedArray(const CheckedFile& file, uint64_t offset, uint64_t size)
      : file_(&file), items_(file.locate<T>(offset, size)), size_(size) {}
  /// Of memory, which needs no check.
  explicit CheckedArray(std::span<const T> items) : items_(items.data()), size_(items.size()) {}

  bool isInFile() const { return file_ != nullptr; }
  size_t size() const { return size_; }
  const T& operator[](size_t at) const { return slice(at, at + 1).front(); }
  [[gnu::always_inline]] std::span<const T> slice(size_t begin, size_t end) const {
    if (!isInFile()) return {items_ + begin, end - begin};
    if (begin > end || end > size_) file_->fail("refers to a place beyond the end of an array");
    file_->require(items_ + begin, (end - begin) * sizeof(T));
    return {items_ + begin, end - begin};
  }
  std::span<const T> all() const { return slice(0, size_); }
  /// As much of it as lies within the array, which must be in a file.
  FileRange range(size_t begin, size_t end) const {
    end = std::min(end, size_);
    begin = std::min(begin, end);
    return FileRange::of(*file_, items_ + begin, end - begin);
  }
  /// May be read only where `slice` has been.
  const T* unchecked() const { return items_; }

 private:
  const CheckedFile* file_ = nullptr;
  const T* items_ = nullptr;
  size_t size_ = 0;
};

}  // namespace trivium::rt
