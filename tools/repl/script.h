#pragma once

// Cuts the input into statements and commands.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trivium/error.h"
#include "trivium/options.h"

namespace trivium::cli {

/// A part of a script: a command, or a statement without its `;`.
struct Statement {
  std::string text;
  bool isCommand = false;

  std::string script;
  size_t firstLine = 1;
  /// What else stands on its first and its last line.
  std::string before, after;

  /// Has no name, by which `placed` knows the places in it.
  Source source() const { return {"", text}; }
  /// Turns the places in `source` into places in the script.
  Diagnostic placed(Diagnostic diagnostic) const;
  /// What follows `offset`, which lies on the first line.
  Statement from(size_t offset) const;
};

/// What is known of the text that a script does not have yet.
enum class Supply {
  Open,    ///< More may come, and show that an empty line did not end a statement.
  Paused,  ///< A person has pressed Enter.
  Ended,
};

class Script {
 public:
  /// Text comes in whole lines, but for the last.
  explicit Script(std::string name, std::string text = {})
      : name_(std::move(name)), text_(std::move(text)) {}

  void append(std::string_view lines);
  /// Nothing unless there is a whole one.
  std::optional<Statement> next(std::optional<Language> language, Supply supply);

 private:
  std::string name_;
  std::string text_;
  size_t taken_ = 0;
  size_t line_ = 1;  ///< Of the place `taken_`.
};

/// Divides all of `typed` where a statement or a command starts.
std::vector<std::string_view> statementsIn(std::string_view typed,
                                           std::optional<Language> language);
/// The end of `typed` that is no whole statement yet, from its first token on.
std::string_view unfinishedPart(std::string_view typed, std::optional<Language> language);

}  // namespace trivium::cli
