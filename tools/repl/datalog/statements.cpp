#include "tools/repl/datalog/statements.h"

#include <algorithm>

namespace trivium::cli {
namespace {

using Kind = Token::Kind;

constexpr size_t kNowhere = std::string_view::npos;

bool isNameByte(char byte) { return isWordByte(byte) || byte == '?'; }

/// With the dots between its parts.
size_t lengthOfName(std::string_view text) {
  size_t length = 0;
  while (length < text.size() &&
         (isNameByte(text[length]) ||
          (text[length] == '.' && length + 1 < text.size() && isWordByte(text[length + 1]))))
    ++length;
  return length;
}

bool isDirective(std::string_view word) {
  return std::ranges::count(kDatalogDirectives.words(), word) > 0;
}

bool isUnclosedComment(const Token& token) {
  return token.text.starts_with("/*") && token.text.find("*/", 2) == kNowhere;
}

/// RDFPath's `Ada.count()` starts as `graph.count(1).` does, so what follows the brackets decides.
bool goesOnAsDatalog(DatalogScanner scanner) {
  Token token = scanner.next();
  do token = scanner.next();
  while (token.depth > 0 && token.kind != Kind::End);
  return token.is(".") || token.is(":-") || token.is(",") || token.is("<") || token.text == "?";
}

/// Finds the end of one statement, token by token.
class DatalogCutter {
 public:
  DatalogCutter(std::string_view text, const std::function<bool(std::string_view)>& isCommand)
      : text_(text),
        isCommand_(isCommand),
        scanner_(text),
        first_(scanner_.next()),
        last_(first_) {}

  std::optional<size_t> length(Supply supply) {
    if (isUnclosedComment(first_))
      return supply == Supply::Ended ? std::optional(text_.size()) : std::nullopt;
    while (true) {
      const Token token = scanner_.next();
      lineBreaks_ = std::max(lineBreaks_, token.lineBreaks);
      if (token.kind == Kind::Comment) continue;
      if (token.kind == Kind::End)
        return endsWithText(token, supply) ? std::optional(last_.endIn(text_)) : std::nullopt;
      if (startsAnother(token)) return last_.endIn(text_);
      if (token.depth == 0 && endsClause(token)) return token.endIn(text_);
      hasBody_ |= token.depth == 0 && token.is(":-");
      last_ = token;
      lineBreaks_ = 0;
    }
  }

 private:
  bool isClause() const { return hasBody_ || !isDirective(first_.text); }

  bool endsClause(const Token& token) const {
    return token.is(".") || (token.text == "?" && !hasBody_ && isClause());
  }

  bool isWholeDirective() const {
    if (isClause()) return false;
    if (first_.text == ".comp") return last_.is("}");
    return last_.kind != Kind::Sign || last_.is(")") || last_.is("]") || last_.is("}") ||
           last_.is(">");
  }

  bool endsWithText(const Token& end, Supply supply) const {
    if (supply == Supply::Ended) return true;
    const bool isWhole = end.depth == 0 && isWholeDirective();
    // The next line of a script may go on with a declaration, but a size is awaited.
    if (supply == Supply::Open) return isWhole && first_.text == ".printsize" && lineBreaks_ > 0;
    return isWhole || lineBreaks_ > (end.depth > 0 ? 2 : 1);
  }

  bool goesOnWithDirective(const Token& token) const {
    if (token.kind == Kind::Sign) return true;
    return WordList(
               "brie btree btree_delete choice eqrel inline magic no_inline no_magic "
               "overridable")
               .contains(token.text) &&
           !text_.substr(token.endIn(text_)).starts_with('(');
  }

  bool startsAnother(const Token& token) const {
    if (token.is("?-")) return token.depth == 0 || lineBreaks_ > 0;
    if (token.is(";") && token.depth == 0) return !hasBody_ && !first_.is("?-");
    if (lineBreaks_ == 0) return false;
    const bool isInComponent = first_.text == ".comp" && token.depth > 0;
    if (isCommand_(text_.substr(token.startIn(text_))))
      return !isInComponent || token.text != ".output";
    if (isInComponent) return false;
    if (isDirective(token.text)) return true;
    if (token.depth == 0 && isWholeDirective()) return !goesOnWithDirective(token);
    // A missing dot or bracket should not swallow the rest of a script.
    return lineBreaks_ > 1 && !last_.is(",") && !last_.is(":-") && token.kind != Kind::Sign;
  }

  std::string_view text_;
  const std::function<bool(std::string_view)>& isCommand_;
  DatalogScanner scanner_;
  Token first_, last_;
  size_t lineBreaks_ = 0;  ///< The most in a row since `last_`.
  bool hasBody_ = false;
};

}  // namespace

Token DatalogScanner::next() {
  const std::string_view space = rest_.substr(0, rest_.find_first_not_of(" \t\r\n"));
  rest_.remove_prefix(space.size());
  const auto [kind, length] = measure();
  const Token token{kind, rest_.substr(0, length),
                    static_cast<size_t>(std::ranges::count(space, '\n')), depth_};
  rest_.remove_prefix(token.text.size());
  if (token.is("(") || token.is("[") || token.is("{")) ++depth_;
  if ((token.is(")") || token.is("]") || token.is("}")) && depth_ > 0) --depth_;
  return token;
}

std::pair<Kind, size_t> DatalogScanner::measure() const {
  if (rest_.empty()) return {Kind::End, 0};
  if (rest_.starts_with("//") || rest_.starts_with('#')) return {Kind::Comment, rest_.find('\n')};
  if (rest_.starts_with("/*")) {
    const size_t end = rest_.find("*/", 2);
    return {Kind::Comment, end == kNowhere ? end : end + 2};
  }
  if (rest_.starts_with('"')) {
    size_t at = 1;
    while (at < rest_.size() && rest_[at] != '"' && rest_[at] != '\n')
      at += rest_[at] == '\\' ? 2 : 1;
    return {Kind::String, at < rest_.size() && rest_[at] == '"' ? at + 1 : at};
  }
  if (rest_.starts_with(":-") || rest_.starts_with("?-")) return {Kind::Sign, 2};
  const size_t length = lengthOfName(rest_);
  if (length == 0) return {Kind::Sign, 1};
  if (rest_.front() < '0' || rest_.front() > '9') return {Kind::Word, length};
  return {Kind::Number, std::min(length, rest_.substr(0, length).find('?'))};
}

bool isDatalog(std::string_view text, std::optional<Language> forced) {
  DatalogScanner scanner(text);
  const Token first = scanner.next();
  if (first.is("?-") || isDirective(first.text) || isUnclosedComment(first)) return true;
  if (forced || first.kind != Kind::Word || first.text.starts_with('.') ||
      WordList("DO SELECT").contains(first.text) || !DatalogScanner(scanner).next().is("("))
    return false;
  const size_t dot = first.text.rfind('.');
  return dot == kNowhere ||
         !dialectOf("", Language::RdfPath).functions.contains(first.text.substr(dot + 1)) ||
         goesOnAsDatalog(scanner);
}

bool isDatalogFile(const std::string& path) { return path.ends_with(".dl"); }

std::optional<size_t> questionIn(std::string_view line) {
  DatalogScanner scanner(line);
  for (int words = 0; words <= 2; ++words) {
    const Token token = scanner.next();
    if (token.is("?-")) return token.startIn(line);
    if (token.kind != Kind::Word) break;
  }
  return std::nullopt;
}

size_t lengthOfDatalogComments(std::string_view text) {
  DatalogScanner scanner(text);
  size_t length = 0;
  for (Token token = scanner.next(); token.kind == Kind::Comment && !isUnclosedComment(token);
       token = scanner.next())
    length = token.endIn(text);
  return length;
}

std::optional<size_t> lengthOfDatalog(std::string_view text, Supply supply,
                                      const std::function<bool(std::string_view)>& isCommand) {
  return DatalogCutter(text, isCommand).length(supply);
}

}  // namespace trivium::cli
