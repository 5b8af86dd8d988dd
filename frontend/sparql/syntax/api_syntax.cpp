#include "frontend/sparql/syntax/api_syntax.h"

#include <SparqlParser.h>
#include <fmt/core.h>

#include <charconv>

#include "frontend/common/characters.h"
#include "support/text.h"

namespace trivium::frontend::sparql {
namespace {

class Cursor {
 public:
  Cursor(std::string_view text, size_t offset) : text_(text), at_(offset) {}

  /// Of the next sign, after any space and comments.
  size_t offset() {
    while (at_ < text_.size() && (std::isspace(byteAt(at_)) != 0 || text_[at_] == '#'))
      at_ = text_[at_] == '#' ? std::min(text_.find_first_of("\r\n", at_), text_.size()) : at_ + 1;
    return at_;
  }
  int peek() { return byteAt(offset()); }
  bool skip(char sign) {
    if (peek() != sign) return false;
    ++at_;
    return true;
  }
  bool atString() { return peek() == '"' || peek() == '\''; }
  bool atKey() { return std::isalpha(peek()) != 0 || peek() == '_'; }

  Span string() {
    const size_t start = offset();
    const std::string triple(3, text_[start]);
    const std::string quotes = text_.substr(start).starts_with(triple) ? triple : triple.substr(2);
    for (at_ += quotes.size(); at_ < text_.size() && !text_.substr(at_).starts_with(quotes);
         ++at_) {
      if (text_[at_] == '\\') ++at_;
    }
    at_ = std::min(text_.size(), at_ + quotes.size());
    return {start, at_ - start};
  }
  /// Letters, digits, `_` and `-`.
  std::string_view word() {
    const size_t start = offset();
    while (std::isalnum(byteAt(at_)) != 0 || byteAt(at_) == '_' || byteAt(at_) == '-') ++at_;
    return text_.substr(start, at_ - start);
  }
  /// From an opening parenthesis to the next closing one outside of strings.
  std::optional<Span> parentheses() {
    const size_t start = offset();
    if (!skip('(')) return std::nullopt;
    while (!skip(')')) {
      if (at_ == text_.size() || peek() == '(' || peek() == '}') return std::nullopt;
      if (atString()) {
        string();
      } else {
        ++at_;
      }
    }
    return Span{start, at_ - start};
  }

 private:
  int byteAt(size_t offset) const {
    return offset < text_.size() ? static_cast<unsigned char>(text_[offset]) : 0;
  }

  std::string_view text_;
  size_t at_;
};

std::optional<Span> scanTemplate(std::string_view text, size_t from) {
  const size_t start = Cursor(text, from).offset();
  if (!text.substr(start).starts_with('<')) return std::nullopt;
  const size_t end = text.find_first_of("<>\"|^` \t\r\n", start + 1);
  if (end == std::string_view::npos || text[end] != '>') return std::nullopt;
  const Span span{start, end + 1 - start};
  Cursor rest(text, end + 1);
  const bool navigates = rest.skip('{') && rest.parentheses() && asciiUpper(rest.word()) == "AS";
  const bool hasBraces =
      text.substr(start, span.length).find_first_of("{}") != std::string_view::npos;
  return navigates || hasBraces ? std::optional(span) : std::nullopt;
}

class NavigationParser {
 public:
  NavigationParser(const Reporter& reporter, Span span)
      : reporter_(reporter), cursor_(reporter.source().text, span.offset + 1) {}

  std::vector<JsonPath> all() {
    std::vector<JsonPath> paths = {navigation()};
    while (cursor_.skip(',')) paths.push_back(navigation());
    if (!cursor_.skip(')')) fail("`.`, `[`, `,` or `)`");
    return paths;
  }

 private:
  [[noreturn]] void fail(std::string_view expected) {
    reporter_.fail({cursor_.offset(), 1},
                   fmt::format("expected {} in a navigation of SERVICE", expected),
                   "write it as in `$.a.b[0]`, `$.items[*].name` or `[\"a\"/\"b\"][1:3]`");
  }

  JsonPath navigation() {
    JsonPath path;
    if (cursor_.skip('$')) {
      if (cursor_.atKey()) path.emplace_back(std::string(cursor_.word()));
    } else if (cursor_.peek() != '[') {
      fail("`$` or `[`");
    }
    while (cursor_.peek() == '.' || cursor_.peek() == '[') {
      cursor_.skip('.');
      if (cursor_.skip('[')) {
        addBracket(path);
      } else if (cursor_.skip('*')) {
        path.emplace_back(json_step::Every{});
      } else if (cursor_.atKey()) {
        path.emplace_back(std::string(cursor_.word()));
      } else {
        fail("a key, `*` or `[`");
      }
    }
    return path;
  }

  void addBracket(JsonPath& path) {
    const std::optional<int64_t> first = integer();
    if (cursor_.skip(':')) {
      path.emplace_back(json_step::Range{first, integer()});
    } else if (!first && cursor_.skip('*')) {
      path.emplace_back(json_step::Every{});
    } else {
      path.push_back(first ? JsonStep(*first) : selector());
      while (cursor_.skip('/')) path.push_back(selector());
    }
    if (!cursor_.skip(']')) fail("`]`");
  }

  JsonStep selector() {
    if (cursor_.atString()) return stringContent(reporter_, cursor_.string());
    if (const std::optional<int64_t> index = integer()) return *index;
    fail("a string or a whole number");
  }

  /// No array reaches a position that needs more bits, so the largest one does as well.
  std::optional<int64_t> integer() {
    Cursor ahead = cursor_;
    const std::string_view word = ahead.word();
    const char* end = std::to_address(word.end());
    int64_t number = word.starts_with('-') ? -INT64_MAX : INT64_MAX;
    if (word.empty() || std::from_chars(std::to_address(word.begin()), end, number).ptr != end)
      return std::nullopt;
    cursor_ = ahead;
    return number;
  }

  const Reporter& reporter_;
  Cursor cursor_;
};

}  // namespace

std::optional<Lexeme> scanApiPart(const Lexemes& lexemes, std::string_view text) {
  const size_t last = lexemes.size() - 1;
  const size_t end = lexemes[last].span.offset + lexemes[last].span.length;
  const auto spells = [&](size_t at, std::string_view word) {
    return at <= last && lexemes[at].span.length == word.size() &&
           asciiUpper(text.substr(lexemes[at].span.offset, word.size())) == word;
  };
  if (spells(last, "SERVICE") || (spells(last, "SILENT") && spells(last - 1, "SERVICE"))) {
    if (const auto span = scanTemplate(text, end)) return Lexeme{SparqlParser::Template, *span};
  } else if (lexemes.typeAt(last - 1) == SparqlParser::Template && spells(last, "{")) {
    if (const auto span = Cursor(text, end).parentheses())
      return Lexeme{SparqlParser::Navigations, *span};
  }
  return std::nullopt;
}

std::vector<JsonPath> parseNavigations(const Reporter& reporter, Span span) {
  return NavigationParser(reporter, span).all();
}

}  // namespace trivium::frontend::sparql
