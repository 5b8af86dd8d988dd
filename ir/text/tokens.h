#pragma once

// The words of one line of the IR's text.

#include <optional>
#include <string>
#include <string_view>

#include "ir/schema.h"
#include "trivium/source.h"
#include "trivium/term.h"

namespace trivium::ir {

/// Each method that takes a word throws Error if something else is there.
class Tokens {
 public:
  Tokens(const Source& source, Span line);

  bool atEnd() const { return peek().empty(); }
  /// Empty at the end of the line.
  std::string_view peek() const {
    return std::string_view(source_->text).substr(next_.offset, next_.length);
  }
  bool atColumn() const { return peek().starts_with('?'); }
  bool atString() const { return peek().starts_with('"'); }
  bool atTerm() const {
    return peek().starts_with('<') || peek().starts_with('"') || peek().starts_with("_:") ||
           peek().starts_with('$');
  }

  /// Takes `word` if it is next.
  bool skip(std::string_view word);
  void expect(std::string_view word);
  void expectEnd() const;
  std::string name(std::string_view what);
  Var column();
  std::vector<Var> columns();
  Term term();
  std::string string();
  template <class Number>
  Number number(std::string_view what);

  [[noreturn]] void failExpecting(std::string_view what) const;
  /// At the word taken last.
  [[noreturn]] void failHere(std::string message) const;
  [[noreturn]] void failLine(std::string message) const;

 private:
  std::string_view take();
  [[noreturn]] void fail(Span span, std::string message) const;

  const Source* source_;
  Span line_;
  Span last_;
  Span next_;
};

}  // namespace trivium::ir
