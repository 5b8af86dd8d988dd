#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>

#include "runtime/base/scratch_file.h"

namespace trivium::tensor {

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
  rt::ScratchFile file_;
  size_t size_ = 0;
};

}  // namespace trivium::tensor
