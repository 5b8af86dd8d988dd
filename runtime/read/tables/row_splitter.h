#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace trivium::rt {

struct Field {
  /// Without its quotes.
  std::string_view text;
  bool isQuoted = false;

  /// Without the spaces around it.
  std::string_view trimmed() const;
};

/// Cuts delimited text into rows and fields, as RFC 4180 says. It passes over rows that are empty.
class RowSplitter {
 public:
  /// The text ends in a line end, and a vector's width can be read beyond it.
  RowSplitter(std::string_view text, char separator)
      : at_(text.data()), end_(at_ + text.size()), separator_(separator) {}

  /// False at the end.
  bool next();
  /// They last until the next row.
  const std::vector<Field>& fields() const { return fields_; }
  /// As it stands in the text.
  std::string_view row() const { return {start_, at_}; }
  /// The quote that opens a field of this row and is not closed where it should be, if any. The
  /// field then is all up to the next separator.
  const char* strayQuote() const { return strayQuote_; }

 private:
  void takeField();
  bool takeQuotedField(const char* quote);

  const char *start_ = nullptr, *at_, *end_;
  char separator_;
  const char* strayQuote_ = nullptr;
  std::vector<Field> fields_;
  /// The fields in which quotes were doubled.
  std::deque<std::string> unquoted_;
};

}  // namespace trivium::rt
