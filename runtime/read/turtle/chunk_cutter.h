#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/growing_array.h"
#include "runtime/read/bytes/byte_stream.h"
#include "runtime/read/reader.h"

namespace trivium::rt {

using ChunkText = GrowingArray<char>;

/// Cuts a text after whole lines. In Turtle and TriG it picks a line that looks like the end of a
/// statement, which only parsing can confirm.
class ChunkCutter final : public ByteStream {
 public:
  ChunkCutter(ByteStream& source, Syntax syntax, size_t chunkBytes)
      : source_(source), syntax_(syntax), chunkBytes_(chunkBytes) {}

  /// Replaces `chunk` by the next one. False if the text has ended.
  bool next(ChunkText& chunk);
  bool hasEnded() const { return sourceEnded_ && carried_.empty(); }
  /// Reads what has not been cut off yet.
  size_t read(std::span<char> buffer) override;

 private:
  /// Zero if no line is complete.
  size_t findCut(std::string_view text) const;

  ByteStream& source_;
  Syntax syntax_;
  size_t chunkBytes_;
  std::string carried_;
  bool sourceEnded_ = false;
};

/// Some texts one after another, and then what `rest` has, unless that is null.
class JoinedStream final : public ByteStream {
 public:
  JoinedStream(std::vector<std::string_view> texts, ByteStream* rest)
      : texts_(std::move(texts)), rest_(rest) {}

  size_t read(std::span<char> buffer) override;

 private:
  std::vector<std::string_view> texts_;
  ByteStream* rest_;
};

}  // namespace trivium::rt
