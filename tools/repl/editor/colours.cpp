#include "tools/repl/editor/colours.h"

#include <algorithm>

#include "tools/repl/datalog/statements.h"
#include "tools/repl/dot_commands.h"
#include "tools/repl/script.h"
#include "trivium/editing/tokens.h"

namespace trivium::cli {
namespace {

// Only the terminal's own palette, which suits its background.
constexpr std::string_view kKeyword = "1;34";
constexpr std::string_view kFunction = "34";
constexpr std::string_view kCommand = "1;35";

std::string_view styleOf(const Token& token, const Dialect& dialect, bool isCalled) {
  switch (token.kind) {
    case Token::Kind::Comment: return "2";
    case Token::Kind::String: return "32";
    case Token::Kind::Variable: return "33";
    case Token::Kind::Number: return "35";
    case Token::Kind::Iri:
    case Token::Kind::PrefixedName: return "36";
    case Token::Kind::Word:
      if (isCalled && dialect.functions.contains(token.text)) return kFunction;
      return dialect.keywords.contains(token.text) && token.text != "A" ? kKeyword : "";
    default: return "";
  }
}

std::string_view styleInDatalog(const Token& token) {
  if (token.kind != Token::Kind::Word) return styleOf(token, {}, false);
  if (std::ranges::count(kDatalogFunctions.words(), token.text) > 0) return kFunction;
  const bool isKeyword = std::ranges::count(kDatalogKeywords.words(), token.text) > 0;
  return isKeyword || token.text.starts_with('.') ? kKeyword : "";
}

}  // namespace

std::vector<std::string_view> syntaxColours(std::string_view text,
                                            std::optional<Language> language) {
  std::vector<std::string_view> styles(text.size());
  const auto paint = [&](std::string_view part, std::string_view style) {
    std::fill_n(styles.begin() + (part.data() - text.data()), part.size(), style);
  };
  for (std::string_view part : statementsIn(text, language)) {
    if (part.starts_with('.') && !isDatalog(part, language)) {
      const std::string_view name = part.substr(0, part.find_first_of(" \t\n;"));
      const DotCommand* command = findCommand(name.substr(1));
      if (command) paint(name, kCommand);
      if (!command || !command->takesQuery) continue;
      part.remove_prefix(name.size());
    }
    if (isDatalog(part, language) || questionIn(part.substr(0, part.find('\n')))) {
      DatalogScanner scanner(part);
      for (Token token = scanner.next(); token.kind != Token::Kind::End; token = scanner.next())
        paint(token.text, styleInDatalog(token));
      continue;
    }
    const Dialect& dialect = dialectOf(part, language);
    Scanner scanner(part, dialect);
    for (Token token = scanner.next(); token.kind != Token::Kind::End; token = scanner.next())
      paint(token.text, styleOf(token, dialect, part.substr(token.endIn(part)).starts_with('(')));
  }
  return styles;
}

}  // namespace trivium::cli
