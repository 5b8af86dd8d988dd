#include "tools/repl/script.h"

#include <algorithm>
#include <utility>

#include "tools/repl/datalog/statements.h"
#include "tools/repl/dot_commands.h"
#include "tools/repl/lines.h"
#include "trivium/editing/tokens.h"

namespace trivium::cli {
namespace {

using Kind = Token::Kind;

/// A statement lies from `begin` to `end`, and the next may start at `next`.
struct Cut {
  size_t begin, end, next;
  bool isCommand = false;
};

size_t firstToken(std::string_view text, size_t from) {
  Scanner scanner(text.substr(from), dialects().front());
  Token token = scanner.next();
  while (token.kind == Kind::Comment || token.is(";")) token = scanner.next();
  const size_t start = token.startIn(text);
  const size_t comments = lengthOfDatalogComments(text.substr(start));
  return comments == 0 ? start : firstToken(text, start + comments);
}

/// The command that `text` starts with. RDFPath's `.count()` is none.
const DotCommand* commandAt(std::string_view text) {
  return text.starts_with('.') ? findCommand(text.substr(1, text.find_first_of(" \t\r\n;") - 1))
                               : nullptr;
}

/// What people try first in any REPL.
bool isBareCommand(std::string_view line) {
  return WordList("help quit exit").contains(line.substr(0, line.find_last_not_of(" ;") + 1));
}

/// Finds the end of the query at `begin`.
class Cutter {
 public:
  /// A query that a command takes ends with its line, unless a bracket is open.
  Cutter(std::string_view text, size_t begin, std::optional<Language> language, bool isArgument)
      : text_(text),
        begin_(begin),
        dialect_(dialectOf(text.substr(begin), language)),
        isArgument_(isArgument),
        last_{.text = text.substr(begin, 0)} {}

  std::optional<Cut> cut(Supply supply) {
    Scanner scanner(text_.substr(begin_), dialect_);
    while (true) {
      const Token token = scanner.next();
      lineBreaks_ = std::max(lineBreaks_, token.lineBreaks);
      if (token.kind == Kind::Comment) continue;
      const size_t end = last_.endIn(text_);
      if (token.kind == Kind::End)
        return endsWithText(token, supply) ? std::optional(Cut{begin_, end, end}) : std::nullopt;
      if (token.is(";") && token.depth == 0 && !(awaitsQuery_ && dialect_.hasInnerSemicolons))
        return Cut{begin_, end, token.endIn(text_)};
      if (startsAnother(token)) return Cut{begin_, end, end};
      const bool isName = std::exchange(awaitsName_, false);
      if (token.depth == 0 && !isName) {
        awaitsName_ = dialect_.namers.contains(token.text);
        awaitsQuery_ = dialect_.preludes.contains(token.text) ||
                       (awaitsQuery_ && !dialect_.openers.contains(token.text));
      }
      last_ = token;
      lineBreaks_ = 0;
    }
  }

 private:
  bool hasEmptyLine() const { return lineBreaks_ > 1; }

  bool endsWithText(const Token& end, Supply supply) const {
    if (supply == Supply::Ended || (isArgument_ && end.depth == 0 && lineBreaks_ > 0)) return true;
    if (supply == Supply::Open) return false;
    const bool insists = end.lineBreaks > 2;
    return end.depth > 0 || awaitsQuery_ ? insists : hasEmptyLine();
  }

  bool startsAnother(const Token& token) const {
    if (lineBreaks_ == 0) return false;
    if (commandAt(text_.substr(token.startIn(text_))) != nullptr) return true;
    if (token.depth == 0) {
      return isArgument_ ||
             (hasEmptyLine() && !awaitsQuery_ && !dialect_.continuers.contains(token.text));
    }
    // One missing bracket should not swallow the rest of a script.
    return (hasEmptyLine() || last_.is(";")) && !last_.is("{") &&
           dialect_.openers.contains(token.text);
  }

  std::string_view text_;
  size_t begin_;
  const Dialect& dialect_;
  bool isArgument_;
  Token last_;
  size_t lineBreaks_ = 0;  ///< The most in a row since `last_`.
  bool awaitsQuery_ = false;
  bool awaitsName_ = false;
};

std::optional<Cut> cutDatalog(std::string_view text, size_t begin, Supply supply) {
  const auto isCommand = [](std::string_view rest) { return commandAt(rest) != nullptr; };
  const std::optional<size_t> length = lengthOfDatalog(text.substr(begin), supply, isCommand);
  return length ? std::optional(Cut{begin, begin + *length, begin + *length}) : std::nullopt;
}

std::optional<Cut> cutFrom(std::string_view text, size_t from, std::optional<Language> language,
                           Supply supply) {
  const size_t begin = firstToken(text, from);
  if (begin == text.size()) return std::nullopt;
  if (isDatalog(text.substr(begin), language)) return cutDatalog(text, begin, supply);
  size_t end = lineEnd(text, begin);
  const std::string_view line = text.substr(begin, end - begin);
  if (!line.starts_with('.') && !isBareCommand(line))
    return Cutter(text, begin, language, false).cut(supply);

  if (const DotCommand* command = commandAt(line);
      command && command->takesQuery && !questionIn(line)) {
    const auto query = Cutter(text, begin + 1 + command->name.size(), language, true).cut(supply);
    if (!query) return std::nullopt;
    return Cut{begin, query->end, query->next, true};
  }
  if (end == text.size() && supply != Supply::Ended) return std::nullopt;
  return Cut{begin, begin + line.find_last_not_of(" \t;") + 1, end, true};
}

}  // namespace

Diagnostic Statement::placed(Diagnostic diagnostic) const {
  const size_t lines = std::ranges::count(text, '\n') + 1;
  for (std::optional<Location>* place : {&diagnostic.location, &diagnostic.related}) {
    if (!*place || !(*place)->file.empty()) continue;
    Location& location = **place;
    if (location.line == lines) location.lineText += after;
    if (location.line == 1) {
      location.lineText.insert(0, before);
      location.inLine.offset += before.size();
    }
    location.file = script;
    location.line += firstLine - 1;
  }
  return diagnostic;
}

Statement Statement::from(size_t offset) const {
  return {text.substr(offset), false, script, firstLine, before + text.substr(0, offset), after};
}

void Script::append(std::string_view lines) {
  const size_t done = lineStart(text_, taken_);
  text_.erase(0, done).append(lines);
  taken_ -= done;
}

std::optional<Statement> Script::next(std::optional<Language> language, Supply supply) {
  const std::optional<Cut> cut = cutFrom(text_, taken_, language, supply);
  if (!cut) return std::nullopt;
  const auto between = [&](size_t from, size_t to) { return text_.substr(from, to - from); };
  Statement statement{.text = between(cut->begin, cut->end),
                      .isCommand = cut->isCommand,
                      .script = name_,
                      .firstLine = line_ + std::ranges::count(between(taken_, cut->begin), '\n'),
                      .before = between(lineStart(text_, cut->begin), cut->begin),
                      .after = between(cut->end, lineEnd(text_, cut->end))};
  line_ += std::ranges::count(between(taken_, cut->next), '\n');
  taken_ = cut->next;
  return statement;
}

std::vector<std::string_view> statementsIn(std::string_view typed,
                                           std::optional<Language> language) {
  std::vector<std::string_view> parts;
  size_t start = 0;
  size_t from = 0;
  while (const auto cut = cutFrom(typed, from, language, Supply::Ended)) {
    parts.push_back(typed.substr(start, cut->begin - start));
    start = cut->begin;
    from = cut->next;
  }
  parts.push_back(typed.substr(start));
  return parts;
}

std::string_view unfinishedPart(std::string_view typed, std::optional<Language> language) {
  size_t from = 0;
  while (const auto cut = cutFrom(typed, from, language, Supply::Paused)) from = cut->next;
  return typed.substr(firstToken(typed, from));
}

}  // namespace trivium::cli
