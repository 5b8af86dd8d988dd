#pragma once

#include <cstddef>
#include <string>

namespace trivium::rt {

/// Zeros in a mapped file that only this user can read and that has no name, so that it is gone
/// however the process ends. The system can evict its pages, so it may be larger than memory, and
/// it does not count against a memory limit. Every failure throws Error.
class ScratchFile {
 public:
  /// An empty `folder` is the system's temporary one.
  explicit ScratchFile(std::string folder);
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  /// Keeps the content, and may move it.
  void grow(size_t bytes);
  void* data() const { return data_; }
  size_t size() const { return size_; }

 private:
  [[noreturn]] void fail(const char* action) const;

  std::string folder_;
  int descriptor_ = -1;
  void* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace trivium::rt
