#include "tools/repl/command_words.h"

#include <cstdlib>

namespace trivium::cli {
namespace {

constexpr std::string_view kSpaces = " \t\r\n";
constexpr std::string_view kSpecial = " \t\"'\\";

CommandWord wordAt(std::string_view command, size_t start) {
  std::string text;
  char quote = 0;
  size_t at = start;
  for (; at < command.size(); ++at) {
    const char byte = command[at];
    if (quote == 0 && kSpaces.find(byte) != std::string_view::npos) break;
    if (byte == '\\' && quote != '\'' && at + 1 < command.size()) {
      text += command[++at];
    } else if (quote == 0 ? byte == '"' || byte == '\'' : byte == quote) {
      quote = quote == 0 ? byte : 0;
    } else {
      text += byte;
    }
  }
  return {std::move(text), {start, at - start}, quote != 0};
}

}  // namespace

std::string CommandWord::path() const {
  const char* home = std::getenv("HOME");
  return home && text.starts_with("~/") ? home + text.substr(1) : text;
}

std::vector<CommandWord> commandWords(std::string_view command) {
  std::vector<CommandWord> words;
  for (size_t at = 0; (at = command.find_first_not_of(kSpaces, at)) != std::string_view::npos;
       at += words.back().span.length) {
    words.push_back(wordAt(command, at));
  }
  return words;
}

std::string asCommandWord(std::string_view text) {
  std::string word;
  for (const char byte : text) {
    if (kSpecial.find(byte) != std::string_view::npos) word += '\\';
    word += byte;
  }
  return word;
}

}  // namespace trivium::cli
