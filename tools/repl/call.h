#pragma once

#include <optional>

#include "tools/repl/command_words.h"
#include "tools/repl/dot_commands.h"
#include "tools/repl/script.h"

namespace trivium::cli {

/// One use of a command. Its arguments count from 0, and mistakes are thrown as a usage Error.
class Call {
 public:
  /// The statement must outlive this.
  Call(Session& session, const Statement& statement);

  const DotCommand& command() const { return *command_; }
  const Statement& statement() const { return statement_; }
  size_t size() const { return words_.size(); }

  const CommandWord& operator[](size_t argument) const;
  void allowAtMost(size_t arguments) const;
  /// The only argument, which is one of the command's choices.
  const std::string& choice() const;
  /// The text from an argument on, as it was written.
  std::optional<Statement> from(size_t argument) const;

  /// The help is by default the command's usage.
  [[noreturn]] void refuse(Span span, std::string message, std::string help = "") const;

 private:
  Session& session_;
  const Statement& statement_;
  std::vector<CommandWord> words_;
  const DotCommand* command_;
};

}  // namespace trivium::cli
