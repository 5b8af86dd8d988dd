#pragma once

// A command line as data. The parser, `--help`, the completion scripts and the manual page are all
// made from it, so they cannot disagree.

#include <functional>
#include <string>
#include <vector>

namespace trivium::cli {

using Words = std::vector<std::string>;

struct Flag {
  enum class Occurs { AtMostOnce, Once, Repeatedly };

  /// Such as `-o` and `--output`. An operand has one name, in capitals.
  Words names;
  /// What stands for its value, such as FILE. Without it, the choices do.
  std::string value;
  std::string summary;
  /// Is given each value. May throw a usage Error.
  std::function<void(const std::string&)> take;
  Occurs occurs = Occurs::AtMostOnce;
  /// The usual values. Only `take` refuses others.
  Words choices;

  bool isOperand() const { return !names.front().starts_with('-'); }
  bool takesValue() const { return isOperand() || !value.empty() || !choices.empty(); }
  /// Empty for an operand, which its name stands for.
  std::string placeholder() const;
  bool namesFile() const;
  bool namesFolder() const;
};

using Flags = std::vector<Flag>;

/// A program, or one of its commands.
struct Usage {
  std::string name;
  std::string summary;
  /// Whole command lines.
  Words examples;
  Flags flags;
  std::vector<Usage> commands;
  /// Lines for the end of the help.
  std::string epilogue;

  bool has(std::string_view flag) const;
};

/// Hands each word to its flag. Returns the command, or else the program; or null if it has printed
/// the help or the version. Throws a usage Error.
const Usage* parseWords(const Usage& program, const std::string& version, int count, char** words);

[[noreturn]] void refuse(std::string message, std::string help = "");
/// For a word that was given without the flag that it needs, and may be a store.
std::string adviceForData(const std::string& path);
/// "did you mean …?" if one of `known` is close to `word`.
std::string helpFor(std::string_view word, const Words& known, std::string otherwise);

}  // namespace trivium::cli
