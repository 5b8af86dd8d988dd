#include "runtime/read/turtle/chunk_cutter.h"

#include "runtime/read/bytes/scan.h"
#include "runtime/read/turtle/lexer.h"

namespace trivium::rt {
namespace {

/// Where the last complete line ends. A CR at the very end may be half of a CR LF.
size_t endOfLines(std::string_view text) {
  if (text.ends_with('\r')) text.remove_suffix(1);
  return text.find_last_of("\r\n") + 1;
}

/// The end of the last of these whole lines that ends in `sign`, or zero.
size_t endOfLineWith(std::string_view lines, char sign) {
  for (size_t at = lines.size(); at > 0 && (at = lines.rfind(sign, at - 1)) != lines.npos;) {
    const size_t end = lines.find_first_not_of(" \t", at + 1);
    if (isLineEnd(lines[end])) return end + (lines.substr(end, 2) == "\r\n" ? 2 : 1);
  }
  return 0;
}

}  // namespace

bool ChunkCutter::next(ChunkText& chunk) {
  chunk.truncate(0);
  chunk.append(carried_.data(), carried_.size());
  carried_.clear();
  for (size_t wanted = chunk.size() + chunkBytes_; !sourceEnded_;) {
    const size_t filled = chunk.size();
    const size_t count = source_.read({chunk.extend(wanted - filled), wanted - filled});
    chunk.truncate(filled + count);
    sourceEnded_ = count == 0;
    if (chunk.size() < wanted) continue;
    const std::string_view text(chunk.data(), chunk.size());
    if (const size_t cut = findCut(text); cut > 0) {
      carried_ = text.substr(cut);
      chunk.truncate(cut);
      break;
    }
    wanted *= 2;
  }
  return !chunk.empty();
}

size_t ChunkCutter::findCut(std::string_view text) const {
  const std::string_view lines = text.substr(0, endOfLines(text));
  if (isLineBased(syntax_)) return lines.size();
  size_t cut = syntax_ == Syntax::TriG ? endOfLineWith(lines, '}') : 0;
  if (cut == 0) cut = endOfLineWith(lines, '.');
  return cut > 0 ? cut : lines.size();
}

size_t ChunkCutter::read(std::span<char> buffer) {
  if (carried_.empty()) return sourceEnded_ ? 0 : source_.read(buffer);
  const size_t count = carried_.copy(buffer.data(), buffer.size());
  carried_.erase(0, count);
  return count;
}

size_t JoinedStream::read(std::span<char> buffer) {
  // Always filling the buffer hides where the texts end, which depends on the threads' timing.
  size_t filled = 0;
  for (std::string_view& text : texts_) {
    const size_t count = text.copy(buffer.data() + filled, buffer.size() - filled);
    text.remove_prefix(count);
    filled += count;
  }
  while (rest_ != nullptr && filled < buffer.size()) {
    const size_t count = rest_->read(buffer.subspan(filled));
    if (count == 0) rest_ = nullptr;
    filled += count;
  }
  return filled;
}

}  // namespace trivium::rt
