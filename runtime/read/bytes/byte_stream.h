#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace trivium::rt {

/// The bytes of a file, from first to last. A failure throws Error.
class ByteStream {
 public:
  virtual ~ByteStream() = default;
  /// Fills some of `buffer`, which is not empty. Gives 0 only at the end.
  virtual size_t read(std::span<char> buffer) = 0;
};

/// A stream whose start can be looked at first, even if it comes from a pipe.
class PeekableStream final : public ByteStream {
 public:
  static constexpr size_t kHeadBytes = size_t{64} << 10;

  explicit PeekableStream(std::unique_ptr<ByteStream> source);
  /// A stream of just these bytes.
  explicit PeekableStream(std::string_view bytes) : head_(bytes) {}

  /// The first kHeadBytes, or all if there are fewer.
  std::string_view head() const { return head_; }
  size_t read(std::span<char> buffer) override;

 private:
  std::unique_ptr<ByteStream> source_;
  std::string head_;
  size_t served_ = 0;
};

/// `-` is standard input.
std::unique_ptr<ByteStream> openFile(const std::string& path);

}  // namespace trivium::rt
