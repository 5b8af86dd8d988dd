#include "runtime/store/files/checked_writer.h"

#include <fcntl.h>

#include <algorithm>
#include <stdexcept>

#include "runtime/base/checked_file.h"

namespace trivium::rt {
namespace {

constexpr uint64_t kWritebackBytes = uint64_t{8} << 20;

uint64_t blocksFor(uint64_t bytes) { return (bytes + kBlockBytes - 1) / kBlockBytes; }

}  // namespace

uint64_t CheckedWriter::finish() {
  file_.writeAt(checksums_.size() * kBlockBytes, bytesOf(checksums_.data(), checksums_.size()));
  file_.sync();
  return checksums_.size();
}

uint64_t CheckedWriter::write(std::string_view bytes) {
  Extent extent(*this, bytes.size());
  const uint64_t offset = extent.offset();
  extent.append(bytes);
  extent.finish();
  return offset;
}

CheckedWriter::Extent::Extent(CheckedWriter& writer, uint64_t bytes) : writer_(writer) {
  const std::lock_guard lock(writer.mutex_);
  start_ = writer.checksums_.size() * kBlockBytes;
  end_ = start_ + bytes;
  writer.checksums_.resize(writer.checksums_.size() + blocksFor(bytes));
}

void CheckedWriter::Extent::appendLong(std::string_view bytes) {
  const size_t room = kBufferBytes - buffer_.size();
  write(buffer_.append(bytes.substr(0, room)));
  for (bytes.remove_prefix(room); bytes.size() > kBufferBytes; bytes.remove_prefix(kBufferBytes)) {
    write(bytes.substr(0, kBufferBytes));
  }
  buffer_ = bytes;
}

void CheckedWriter::Extent::finish() {
  if (offset() != end_) throw std::logic_error("an extent was not filled exactly");
  buffer_.resize(blocksFor(buffer_.size()) * kBlockBytes);
  write(buffer_);
  buffer_.clear();
}

void CheckedWriter::Extent::write(std::string_view blocks) {
  const uint64_t first = start_ / kBlockBytes;
  const size_t count = blocks.size() / kBlockBytes;
  std::array<uint64_t, kBufferBytes / kBlockBytes> checksums{};
  for (size_t at = 0; at < count; ++at) {
    checksums[at] = checksumOfBlock(&blocks[at * kBlockBytes], writer_.salt_, first + at);
  }
  writer_.file_.writeAt(start_, blocks);
  const uint64_t stretch = start_ / kWritebackBytes;
  start_ += blocks.size();
  // A hint: the disk works while the threads sort, and the sync at the end has little to wait for.
  if (start_ / kWritebackBytes > stretch) {
    sync_file_range(writer_.file_.descriptor(), stretch * kWritebackBytes, kWritebackBytes,
                    SYNC_FILE_RANGE_WRITE);
  }
  const std::lock_guard lock(writer_.mutex_);
  std::copy_n(checksums.begin(), count, writer_.checksums_.begin() + first);
}

}  // namespace trivium::rt
