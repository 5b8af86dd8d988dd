#pragma once

// Rough tokens of any language, for text that is still being typed. Nothing here fails.

#include <string>
#include <string_view>
#include <vector>

#include "trivium/editing/dialects.h"

namespace trivium {

struct Token {
  enum class Kind { End, Comment, String, Iri, Variable, Number, Word, PrefixedName, Sign };

  Kind kind = Kind::End;
  /// A part of the text that was scanned.
  std::string_view text;
  /// Between it and the token before.
  size_t lineBreaks = 0;
  /// The brackets that were open before it.
  size_t depth = 0;

  bool is(std::string_view sign) const { return kind == Kind::Sign && text == sign; }
  size_t startIn(std::string_view whole) const { return text.data() - whole.data(); }
  size_t endIn(std::string_view whole) const { return startIn(whole) + text.size(); }
};

class Scanner {
 public:
  Scanner(std::string_view text, const Dialect& dialect) : rest_(text), dialect_(dialect) {}

  Token next();
  /// What must come before the text can end, innermost last: closing brackets, and the quote of a
  /// string that may go on over lines.
  const std::string& awaited() const { return awaited_; }

 private:
  std::pair<Token::Kind, size_t> measure();
  size_t stringLength();
  size_t iriLength() const;
  size_t numberLength() const;
  size_t nameLength() const;
  bool isCallAt(size_t offset) const;
  void trackBracket(char sign);
  char at(size_t offset) const { return offset < rest_.size() ? rest_[offset] : '\0'; }

  std::string_view rest_;
  const Dialect& dialect_;
  std::string awaited_;
};

/// All but comments and the end.
std::vector<Token> tokensOf(std::string_view text, const Dialect& dialect);

/// Whether the byte may be a part of a word.
bool isWordByte(char byte);

}  // namespace trivium
