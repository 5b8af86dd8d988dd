#pragma once

#include <string>
#include <string_view>

#include "runtime/read/byte_stream.h"
#include "support/source.h"

namespace trivium::rt {

/// The part of a file that is being read: whole lines of well-formed UTF-8. So nothing but a long
/// string is ever cut in two, and an error can show its line even if the file is a pipe.
///
/// The last line gets a line end if it has none, and a vector's width can be read beyond it.
class TextWindow {
 public:
  /// Starts empty. Messages call the file `name`.
  TextWindow(ByteStream& source, std::string name);

  std::string_view text() const { return {buffer_.data(), size_}; }
  /// How many bytes of the file lie before the text.
  size_t offset() const { return offset_; }
  /// Drops the lines before the one that holds the text's byte `keep`, and adds further ones.
  /// False if there are no more.
  bool slide(size_t keep);
  /// `piece` lies in the text.
  Location locate(std::string_view piece) const;

 private:
  size_t lineStart(size_t at) const;
  /// Reads until a line is complete, and gives the end of the last one that is.
  size_t readLines();
  void checkEncoding(size_t from) const;

  ByteStream& source_;
  std::string name_;
  std::string buffer_;
  size_t size_ = 0;
  size_t filled_ = 0;  ///< Beyond `size_` lies the start of the next line.
  size_t offset_ = 0;
  size_t firstLine_ = 1;
  bool ended_ = false;
};

}  // namespace trivium::rt
