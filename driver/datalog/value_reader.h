#pragma once

#include <string>
#include <string_view>

#include "driver/datalog/values.h"

namespace trivium::datalog {

/// Thrown for a mistake in facts. Whoever knows the file and the line makes an Error of it.
struct BadFact {
  /// A part of the text that was being read.
  std::string_view culprit;
  std::string message;
  std::string help;
};

/// Takes values off the front of a text, as delimited files spell them.
class ValueReader {
 public:
  ValueReader(ValueMaker& values, std::string_view text) : values_(values), rest_(text) {}

  /// All of the text.
  TermId whole(checked::TypeId type);
  /// `type` is `number`, `unsigned` or `float`.
  TermId number(checked::TypeId type);

  // These pass over spaces first.
  std::string_view rest();
  bool skip(std::string_view word);
  void expect(std::string_view word);
  /// With its quotes and escapes.
  std::string_view quoted();
  [[noreturn]] void failExpecting(std::string_view what, std::string help = {});

  /// Guards the stack.
  void checkDepth(size_t depth);

 private:
  /// A bare symbol runs up to one of `ends`.
  TermId field(checked::TypeId type, std::string_view ends, size_t depth);
  TermId record(checked::TypeId type, size_t depth);
  TermId branch(checked::TypeId type, size_t depth);
  TermId fields(checked::TypeId type, size_t branch, std::string_view ends, size_t depth);
  std::string_view take(size_t bytes);

  ValueMaker& values_;
  std::string_view rest_;
};

}  // namespace trivium::datalog
