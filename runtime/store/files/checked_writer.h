#pragma once

#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/store/files/file.h"
#include "runtime/store/files/format.h"

namespace trivium::rt {

/// Makes the file that a CheckedFile reads. Threads fill it at once, each an Extent at a time.
class CheckedWriter {
 public:
  CheckedWriter(const std::string& path, uint64_t salt) : file_(File::create(path)), salt_(salt) {}

  /// Adds the checksums, and returns the number of blocks once all is on the disk.
  uint64_t finish();

  /// Blocks that follow each other in the file.
  class Extent {
   public:
    /// Exactly `bytes` must be appended before `finish`.
    Extent(CheckedWriter& writer, uint64_t bytes);

    /// Where the next byte goes.
    uint64_t offset() const { return start_ + buffer_.size(); }
    void append(std::string_view bytes) {
      if (bytes.size() > kBufferBytes - buffer_.size()) return appendLong(bytes);
      buffer_ += bytes;
    }
    void finish();

   private:
    static constexpr size_t kBufferBytes = size_t{256} << 10;

    void appendLong(std::string_view bytes);
    void write(std::string_view blocks);

    CheckedWriter& writer_;
    uint64_t start_;  ///< Of the buffer.
    uint64_t end_;
    std::string buffer_;
  };

  /// Writes an extent of just these bytes, and gives its offset.
  uint64_t write(std::string_view bytes);

 private:
  File file_;
  uint64_t salt_;
  std::mutex mutex_;
  std::vector<uint64_t> checksums_;  ///< One for each block that an extent has claimed.
};

}  // namespace trivium::rt
