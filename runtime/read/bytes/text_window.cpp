#include "runtime/read/bytes/text_window.h"

#include <algorithm>

#include "runtime/read/bytes/scan.h"
#include "support/text.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

/// Small enough to stay in the cache between reading, checking and parsing.
constexpr size_t kReadBytes = size_t{128} << 10;
constexpr size_t kPadding = 2 * sizeof(ByteVector);
constexpr size_t kNone = std::string_view::npos;

/// LF, CR LF and CR each end a line.
size_t countLines(std::string_view text) {
  size_t count = 0;
  for (size_t at = text.find('\n'); at != kNone; at = text.find('\n', at + 1)) ++count;
  for (size_t at = text.find('\r'); at != kNone; at = text.find('\r', at + 1)) {
    if (text.substr(at + 1, 1) != "\n") ++count;
  }
  return count;
}

bool isAscii(char c) { return (c & 0x80) == 0; }

/// The first byte at or after `at` that is not ASCII, or the end.
size_t skipAscii(std::string_view text, size_t at) {
  constexpr uint64_t kHighBits = 0x8080'8080'8080'8080;
  for (uint64_t words[4]; at + sizeof words <= text.size(); at += sizeof words) {
    std::memcpy(words, text.data() + at, sizeof words);
    if (((words[0] | words[1] | words[2] | words[3]) & kHighBits) != 0) break;
  }
  while (at < text.size() && isAscii(text[at])) ++at;
  return at;
}

}  // namespace

TextWindow::TextWindow(ByteStream& source, std::string name, size_t firstLine,
                       SkippedStatements* skipped)
    : source_(source),
      name_(std::move(name)),
      buffer_(kPadding, '\0'),
      firstLine_(firstLine),
      skipped_(skipped) {}

bool TextWindow::slide(size_t keep) {
  if (ended_) return false;
  const size_t dropped = lineStart(keep);
  if (dropped > 0) {
    firstLine_ += countLines(text().substr(0, dropped));
    std::memmove(buffer_.data(), buffer_.data() + dropped, filled_ - dropped);
    offset_ += dropped;
    size_ -= dropped;
    filled_ -= dropped;
    while (!malformed_.empty() && malformed_.front() < offset_) malformed_.pop_front();
  }
  const size_t kept = size_;
  size_ = readLines();
  checkEncoding(kept);
  return size_ > kept;
}

size_t TextWindow::readLines() {
  while (true) {
    buffer_.resize(std::max(buffer_.size(), filled_ + kReadBytes + kPadding));
    const size_t from = filled_;
    filled_ += source_.read(std::span(buffer_).subspan(from, kReadBytes));
    if (filled_ == from) break;
    // A CR at the very end may be the first half of a CR LF.
    const size_t settled = buffer_[filled_ - 1] == '\r' ? filled_ - 1 : filled_;
    for (size_t end = settled; end > from; --end) {
      if (isLineEnd(buffer_[end - 1])) return end;
    }
  }
  ended_ = true;
  if (filled_ > size_ && !isLineEnd(buffer_[filled_ - 1])) buffer_[filled_++] = '\n';
  return filled_;
}

void TextWindow::checkEncoding(size_t from) {
  const std::string_view all = text();
  for (size_t at = skipAscii(all, from); at < all.size(); at = skipAscii(all, at)) {
    const size_t start = at;
    while (!isAscii(all[at])) ++at;
    if (const auto malformed = findMalformedUtf8(all.substr(start, at - start))) {
      malformed_.push_back(offset_ + start + *malformed);
      if (skipped_ == nullptr) refuseFirstMalformed(all);
      std::fill(&buffer_[start + *malformed], &buffer_[at], '?');
    }
  }
}

std::optional<size_t> TextWindow::firstMalformed(std::string_view piece) const {
  const size_t start = offset_ + (piece.data() - buffer_.data());
  const auto found = std::ranges::lower_bound(malformed_, start);
  if (found == malformed_.end() || *found >= start + piece.size()) return std::nullopt;
  return *found - offset_;
}

void TextWindow::refuseFirstMalformed(std::string_view piece) const {
  if (const std::optional<size_t> at = firstMalformed(piece)) {
    throw mistake(text().substr(*at, 1), "this byte does not fit the file's encoding",
                  "UTF-8 and UTF-16 are recognised; name a legacy code page, as in `--encoding "
                  "windows-1252`");
  }
}

std::string_view TextWindow::wellFormedLines(std::string_view piece) const {
  const std::optional<size_t> at = firstMalformed(piece);
  if (!at) return piece;
  const size_t start = piece.data() - buffer_.data();
  return piece.substr(0, std::max(start, lineStart(*at)) - start);
}

SyntaxError TextWindow::mistake(std::string_view piece, std::string message, std::string help,
                                Failure failure) const {
  Diagnostic diagnostic{.message = std::move(message), .help = std::move(help)};
  // Finding the line takes long, in a file with a million mistakes.
  if (skipped_ == nullptr || skipped_->keepsNext()) diagnostic.location = locate(piece);
  return SyntaxError(std::move(diagnostic), failure);
}

size_t TextWindow::nextLine() const { return firstLine_ + countLines(text()); }

size_t TextWindow::lineStart(size_t at) const {
  if (at > 0 && at < size_ && text().substr(at - 1, 2) == "\r\n") --at;
  while (at > 0 && !isLineEnd(buffer_[at - 1])) --at;
  return at;
}

Location TextWindow::locate(std::string_view piece) const {
  const auto offset = static_cast<size_t>(piece.data() - buffer_.data());
  return trivium::locate(name_, text(), {offset, piece.size()}, firstLine_);
}

}  // namespace trivium::rt
