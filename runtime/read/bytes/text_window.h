#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/read/bytes/byte_stream.h"
#include "runtime/read/skipped_statements.h"
#include "trivium/error.h"

namespace trivium::rt {

/// A mistake in the text, as opposed to a failure to get at it.
class SyntaxError : public Error {
 public:
  using Error::Error;
};

/// The part of a file that is being read: whole lines of well-formed UTF-8. So nothing but a long
/// string is ever cut in two, and an error can show its line even if the file is a pipe.
///
/// The last line gets a line end if it has none, and a vector's width can be read beyond it.
class TextWindow {
 public:
  /// Starts empty. Messages call the file `name`. With `skipped` it is read leniently: a malformed
  /// byte then reads as `?`, and is an error only for the statement that holds it.
  TextWindow(ByteStream& source, std::string name, size_t firstLine = 1,
             SkippedStatements* skipped = nullptr);

  SkippedStatements* skipped() const { return skipped_; }

  std::string_view text() const { return {buffer_.data(), size_}; }
  /// How many bytes of the file lie before the text.
  size_t offset() const { return offset_; }
  /// Drops the lines before the one that holds the text's byte `keep`, and adds further ones.
  /// False if there are no more.
  bool slide(size_t keep);
  /// `piece` lies in the text.
  Location locate(std::string_view piece) const;
  /// The number of the line after the text.
  size_t nextLine() const;

  /// The error for a `piece` of the text.
  SyntaxError mistake(std::string_view piece, std::string message, std::string help,
                      Failure failure = Failure::Input) const;
  /// Throws if a byte of `piece` was malformed.
  void refuseMalformed(std::string_view piece) const {
    if (!malformed_.empty()) refuseFirstMalformed(piece);
  }
  /// `piece` up to the first line that had a malformed byte.
  std::string_view wellFormedLines(std::string_view piece) const;

 private:
  size_t lineStart(size_t at) const;
  /// Reads until a line is complete, and gives the end of the last one that is.
  size_t readLines();
  void checkEncoding(size_t from);
  /// The offset in the text of the first byte of `piece` that was malformed.
  std::optional<size_t> firstMalformed(std::string_view piece) const;
  void refuseFirstMalformed(std::string_view piece) const;

  ByteStream& source_;
  std::string name_;
  std::string buffer_;
  size_t size_ = 0;
  size_t filled_ = 0;  ///< Beyond `size_` lies the start of the next line.
  size_t offset_ = 0;
  size_t firstLine_;
  SkippedStatements* skipped_;
  std::deque<size_t> malformed_;  ///< Offsets in the file.
  bool ended_ = false;
};

}  // namespace trivium::rt
