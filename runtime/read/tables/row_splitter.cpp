#include "runtime/read/tables/row_splitter.h"

#include <algorithm>

#include "runtime/read/bytes/scan.h"

namespace trivium::rt {

std::string_view Field::trimmed() const {
  std::string_view rest = text;
  while (rest.starts_with(' ')) rest.remove_prefix(1);
  while (rest.ends_with(' ')) rest.remove_suffix(1);
  return rest;
}

bool RowSplitter::next() {
  while (at_ != end_) {
    fields_.clear();
    if (!unquoted_.empty()) unquoted_.clear();
    strayQuote_ = nullptr;
    start_ = at_;
    do {
      takeField();
    } while (*at_++ == separator_);
    if (std::ranges::any_of(fields_, [](const Field& field) { return !field.trimmed().empty(); }))
      return true;
  }
  return false;
}

void RowSplitter::takeField() {
  const char* first = at_;
  while (*first == ' ') ++first;
  if (*first == '"' && takeQuotedField(first)) return;
  if (*first == '"' && strayQuote_ == nullptr) strayQuote_ = first;
  const char* start = at_;
  at_ = findByte(at_, [&](ByteVector b) {
    return (b == static_cast<unsigned char>(separator_)) | (b == '\n') | (b == '\r');
  });
  fields_.push_back({{start, at_}});
}

bool RowSplitter::takeQuotedField(const char* quote) {
  const char* closing = std::find(quote + 1, end_, '"');
  bool hasQuotes = false;
  for (; closing != end_ && closing[1] == '"'; hasQuotes = true)
    closing = std::find(closing + 2, end_, '"');
  if (closing == end_) return false;
  const char* after = closing + 1;
  while (*after == ' ') ++after;
  if (*after != separator_ && !isLineEnd(*after)) return false;
  at_ = after;
  std::string_view text(quote + 1, closing);
  // A line break in a field is the same, whichever system has saved the file.
  if (hasQuotes || text.find('\r') != std::string_view::npos) {
    std::string& plain = unquoted_.emplace_back();
    for (size_t at = 0; at < text.size(); ++at) {
      plain += text[at] == '\r' ? '\n' : text[at];
      if (text[at] == '"' || text.substr(at).starts_with("\r\n")) ++at;
    }
    text = plain;
  }
  fields_.push_back({text, true});
  return true;
}

}  // namespace trivium::rt
