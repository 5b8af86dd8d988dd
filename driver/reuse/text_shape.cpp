#include "driver/reuse/text_shape.h"

#include <algorithm>

#include "support/iri.h"
#include "support/text.h"

namespace trivium {
namespace {

/// No text that is accepted has this byte, so a mark is never taken for a part of one.
constexpr char kMark = '\xFF';

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool isPlainInName(char c) { return isLetter(c) || isDigit(c) || c == '_' || c == '-'; }
bool isInWord(char c) {
  return isPlainInName(c) || (c & 0x80) != 0 ||
         std::string_view(".:%?$@").find(c) != std::string_view::npos;
}
bool isInIri(char c) {
  return (c > ' ' || (c & 0x80) != 0) && c != '\x7F' &&
         std::string_view("<>\"{}|^`\\").find(c) == std::string_view::npos;
}

class ShapeReader {
 public:
  explicit ShapeReader(std::string_view text) : text_(text) {
    shape_.skeleton.reserve(text.size());
  }

  TextShape read() && {
    while (at_ < text_.size()) {
      const size_t start = at_;
      const char first = text_[at_];
      if (first == '#') {
        skipWhile([](char c) { return c != '\n' && c != '\r'; });
        keepFrom(start);
      } else if (first == '"' || first == '\'') {
        readString();
      } else if (isInWord(first)) {
        readWord();
      } else if (skipIri() && isAbsoluteIri(text_.substr(start + 1, at_ - start - 2))) {
        takeOut(start, "<");
      } else {
        at_ = std::max(at_, start + 1);
        keepFrom(start);
      }
    }
    return std::move(shape_);
  }

 private:
  template <class Test>
  void skipWhile(const Test& test) {
    while (at_ < text_.size() && test(text_[at_])) ++at_;
  }
  bool skip(std::string_view piece) {
    if (!text_.substr(at_).starts_with(piece)) return false;
    at_ += piece.size();
    return true;
  }
  bool skipIri() {
    const size_t start = at_;
    if (!skip("<")) return false;
    skipWhile(isInIri);
    if (skip(">")) return true;
    at_ = start;
    return false;
  }
  /// A dot at its end closes the triple.
  void skipWord() {
    const size_t start = at_;
    skipWhile(isInWord);
    while (at_ > start + 1 && text_[at_ - 1] == '.') --at_;
  }
  std::string_view since(size_t start) const { return text_.substr(start, at_ - start); }
  void keepFrom(size_t start) { shape_.skeleton += since(start); }
  void takeOut(size_t start, std::string_view kind) {
    shape_.constants.push_back({start, at_ - start});
    shape_.skeleton.append(1, kMark).append(kind).append(1, kMark);
  }

  void readString() {
    const size_t start = at_;
    const std::string triple(3, text_[at_]);
    const std::string_view quotes =
        text_.substr(at_).starts_with(triple) ? triple : text_.substr(at_, 1);
    skip(quotes);
    bool isPlain = quotes.size() == 1, isClosed = false;
    while (at_ < text_.size() && !isClosed) {
      isClosed = skip(quotes);
      if (isClosed) break;
      isPlain &= static_cast<unsigned char>(text_[at_]) >= ' ';
      at_ = std::min(text_.size(), at_ + (text_[at_] == '\\' ? 2 : 1));
    }
    const size_t end = at_;
    if (skip("@") || (skip("^^") && !skipIri())) skipWord();
    if (!isPlain || !isClosed) return keepFrom(start);
    takeOut(start, std::string(quotes).append(since(end)));
  }

  void readWord() {
    const size_t start = at_;
    skipWord();
    const std::string_view word = since(start);
    const size_t colon = word.find(':');
    const std::string_view local = colon == std::string_view::npos ? "" : word.substr(colon + 1);
    const bool isName = !local.empty() && local.front() != '-' &&
                        (colon == 0 || isLetter(word.front())) &&
                        std::ranges::all_of(word.substr(0, colon), isPlainInName) &&
                        std::ranges::all_of(local, isPlainInName);
    const auto points = std::ranges::count(word, '.');
    const bool isNumber = isDigit(word.front()) && points <= 1 &&
                          std::ranges::count_if(word, isDigit) + points == std::ssize(word);
    if (isName && !text_.substr(at_).starts_with('\\'))
      return takeOut(start, word.substr(0, colon + 1));
    if (isNumber && (start == 0 || text_[start - 1] != '+'))
      return takeOut(start, points == 0 ? "0" : "0.0");
    if (skip("\\") && at_ < text_.size()) ++at_;
    keepFrom(start);
  }

  std::string_view text_;
  size_t at_ = 0;
  TextShape shape_;
};

}  // namespace

TextShape shapeOf(std::string_view text) {
  // An escaped code point may stand for any character, and a byte order mark moves all places.
  const bool isPlain = text.find("\\u") == std::string_view::npos &&
                       text.find("\\U") == std::string_view::npos && !text.starts_with('\xEF') &&
                       !findMalformedUtf8(text);
  return isPlain ? ShapeReader(text).read()
                 : TextShape{kMark + std::string(1, kMark) + std::string(text)};
}

}  // namespace trivium
