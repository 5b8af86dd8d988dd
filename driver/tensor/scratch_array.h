#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>

namespace trivium::tensor {

/// Zeros in a mapped file without a name. The system can evict its pages, so it may be larger than
/// memory, and it does not count against a memory limit.
class ScratchFile {
 public:
  explicit ScratchFile(std::string folder);
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  /// Keeps the content, and may move it.
  void grow(size_t bytes);
  void* data() const { return data_; }
  size_t size() const { return size_; }

 private:
  std::string folder_;
  int descriptor_;
  void* data_ = nullptr;
  size_t size_ = 0;
};

/// A list of plain values in a ScratchFile.
template <class T>
class ScratchArray {
 public:
  explicit ScratchArray(const std::string& folder, size_t size = 0) : file_(folder) {
    extend(size);
  }

  T* extend(size_t count) {
    const size_t bytes = (size_ + count) * sizeof(T);
    if (bytes > file_.size()) file_.grow(std::max(bytes, file_.size() + file_.size() / 2));
    return begin() + std::exchange(size_, size_ + count);
  }
  void truncate(size_t size) { size_ = size; }

  size_t size() const { return size_; }
  T* begin() const { return static_cast<T*>(file_.data()); }
  T* end() const { return begin() + size_; }
  T& operator[](size_t at) const { return begin()[at]; }

 private:
  ScratchFile file_;
  size_t size_ = 0;
};

}  // namespace trivium::tensor
