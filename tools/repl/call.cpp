#include "tools/repl/call.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace trivium::cli {

Call::Call(Session& session, const Statement& statement)
    : session_(session), statement_(statement), words_(commandWords(statement.text)) {
  const CommandWord first = words_.front();
  words_.erase(words_.begin());
  const std::string name = first.text.substr(first.text.starts_with('.') ? 1 : 0);
  command_ = findCommand(name);
  if (command_) return;
  std::vector<std::string> known;
  for (const DotCommand& command : dotCommands()) known.emplace_back(command.name);
  const std::optional<std::string> near = nearMiss(name, known);
  refuse(first.span, fmt::format("`{}` is not a command", first.text),
         near ? fmt::format("did you mean `.{}`?", *near) : "`.help` lists the commands");
}

const CommandWord& Call::operator[](size_t argument) const {
  if (argument >= size())
    refuse({statement_.text.size(), 0}, fmt::format("`.{}` lacks an argument", command_->name));
  const CommandWord& word = words_[argument];
  if (word.lacksQuote) refuse(word.span, "this quote is not closed");
  return word;
}

void Call::allowAtMost(size_t arguments) const {
  if (size() <= arguments) return;
  const CommandWord& extra = words_[arguments];
  refuse(extra.span, fmt::format("`{}` is one argument too many", extra.text));
}

const std::string& Call::choice() const {
  allowAtMost(1);
  const CommandWord& word = (*this)[0];
  const std::vector<std::string> choices = command_->choices(session_);
  if (std::ranges::count(choices, word.text) > 0) return word.text;
  std::string help = "use one of ";
  for (const std::string& each : choices) help += (&each == choices.data() ? "" : ", ") + each;
  refuse(word.span, fmt::format("`.{}` cannot take `{}`", command_->name, word.text), help);
}

std::optional<Statement> Call::from(size_t argument) const {
  if (argument >= size()) return std::nullopt;
  return statement_.from(words_[argument].span.offset);
}

void Call::refuse(Span span, std::string message, std::string help) const {
  if (help.empty()) {
    help = fmt::format("write `.{}{}{}`", command_->name, command_->arguments.empty() ? "" : " ",
                       command_->arguments);
  }
  throw Error({std::move(message), statement_.source().locate(span), std::move(help)},
              Failure::Usage);
}

}  // namespace trivium::cli
