#include <algorithm>
#include <cctype>
#include <initializer_list>

#include "frontend/frontend.h"
#include "support/text.h"

namespace trivium::frontend {
namespace {

/// Splits text of any language roughly: into words, IRIs and single other characters.
class Words {
 public:
  explicit Words(std::string_view text) : rest_(text) {}

  /// In capitals. Empty at the end.
  std::string next() {
    skipSpace();
    if (rest_.empty()) return {};
    if (rest_.front() == '<') return take(std::min(rest_.find('>'), rest_.size() - 1) + 1);
    size_t length = rest_.front() == '$' || rest_.front() == '@' ? 1 : 0;
    while (continuesWord(length)) ++length;
    return take(std::max<size_t>(length, 1));
  }

 private:
  bool isLetterAt(size_t at) const {
    if (at >= rest_.size()) return false;
    const auto c = static_cast<unsigned char>(rest_[at]);
    return c >= 0x80 || std::isalnum(c) || c == '_' || c == '-' || c == '+' || c == '%';
  }

  bool continuesWord(size_t at) const {
    return isLetterAt(at) || (isLetterAt(at + 1) && (rest_[at] == ':' || rest_[at] == '.'));
  }

  void skipSpace() {
    const auto skipTo = [&](size_t at) { rest_.remove_prefix(std::min(at, rest_.size())); };
    skipTo(rest_.find_first_not_of(" \t\r\n"));
    while (rest_.starts_with('#') || rest_.starts_with("--")) {
      skipTo(rest_.find_first_of("\r\n"));
      skipTo(rest_.find_first_not_of(" \t\r\n"));
    }
  }

  std::string take(size_t length) {
    std::string word = asciiUpper(rest_.substr(0, length));
    rest_.remove_prefix(length);
    return word;
  }

  std::string_view rest_;
};

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// In RDFPath and TriAL-QL the word is a name.
bool declaresVersion(std::string_view word, Words rest) {
  return word == "VERSION" && isOneOf(rest.next(), {"\"", "'"});
}

/// If a version is all that follows the declarations, `VERSION`.
std::string firstAfterDeclarations(Words& words) {
  std::string word = words.next();
  while (isOneOf(word, {"PREFIX", "@PREFIX", "BASE"}) || declaresVersion(word, words)) {
    if (word == "VERSION") {
      const std::string quote = words.next();
      while (!isOneOf(words.next(), {quote, ""})) {
      }
      if (Words(words).next().empty()) break;
    } else {
      while (!word.empty() && word.front() != '<') word = words.next();
    }
    word = words.next();
    if (isOneOf(word, {";", "."})) word = words.next();
  }
  return word;
}

/// Whether `word` starts with the arrow of a graph update. Else `<-` may start an IRI.
bool isArrow(std::string_view word) {
  const size_t next = word.find_first_not_of(" \t\r\n", 2);
  return word.starts_with("<-") && (next == std::string_view::npos || word[next] == '(');
}

bool startsProcedure(std::string_view first, std::string_view second, std::string_view third) {
  const auto hasArrowSign = [](std::string_view word) {
    return !word.starts_with('<') && word.find("←") != std::string_view::npos;
  };
  if (first == "LET") return second == "GRAPH" || third == "=";
  if (isOneOf(first, {"DO", "RETURN"})) return second == "(";
  return isArrow(second) || (second == ":" && isArrow(third)) || hasArrowSign(first) ||
         (hasArrowSign(second) && !isOneOf(first, {"\"", "'"}));
}

bool startsCube(std::string_view first, std::string_view second) {
  if (first == "FACTS") return second == "?" || second.starts_with('$');
  return first == "SCHEMA" && (second == "{" || second.starts_with('<'));
}

bool startsRules(std::string_view first, std::string_view second) {
  return isOneOf(first, {"RULE", "IMPORTS"}) || (first == "DATA" && second == "{");
}

/// Whether FROM and a bare name come before any variable or brace, as they never do in SPARQL.
bool readsRelation(Words words) {
  for (std::string word = words.next(); !isOneOf(word, {"", "{", "?"}); word = words.next()) {
    if (word != "FROM") continue;
    const std::string name = words.next();
    return !name.empty() && std::isalpha(static_cast<unsigned char>(name.front())) != 0 &&
           name != "NAMED" && name.find(':') == std::string::npos && words.next() != ":";
  }
  return false;
}

/// TriAL-QL whose first statement has a mistake.
bool resemblesTrial(const std::string& first, const std::string& second, const std::string& third,
                    Words fromStart) {
  const bool isSparql =
      isOneOf(first, {"ADD", "ASK", "CLEAR", "CONSTRUCT", "COPY", "CREATE", "DELETE", "DESCRIBE",
                      "DROP", "INSERT", "LOAD", "MOVE", "WITH"});
  if (isSparql || first.empty()) return false;
  return readsRelation(fromStart) || nearMiss(first, {"STORE"}) ||
         (first != "SELECT" && !third.empty() &&
          nearMiss(second, {"UNION", "MINUS", "INTERSECT", "MERGE"}));
}

}  // namespace

Language detectLanguage(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  Words words(text);
  const std::string first = firstAfterDeclarations(words);
  const std::string second = words.next();
  const std::string third = words.next();

  if (startsProcedure(first, second, third)) return Language::Sparqal;
  if (startsCube(first, second)) return Language::Cube;
  const auto startsStep = [](std::string_view word) { return isOneOf(word, {"/", "\\", "?"}); };
  if (isOneOf(first, {"*", "{"}) || isOneOf(second, {"/", "\\"}) ||
      (isOneOf(second, {":", "."}) && startsStep(third) && first != "DESCRIBE")) {
    return Language::RdfPath;
  }
  const bool selectsTerms = first == "SELECT" && (third == "," || isOneOf(second, {"\"", "'"}));
  const bool namesRelation = isOneOf(first, {"DROP", "LOAD"}) &&
                             second.find_first_of("<:") == std::string::npos &&
                             !isOneOf(second, {"SILENT", "GRAPH", "DEFAULT", "NAMED", "ALL"});
  if (selectsTerms || namesRelation || first == "STORE" ||
      isOneOf(second, {"=", "UNION", "MINUS", "INTERSECT", "MERGE"})) {
    return Language::Trial;
  }
  if (startsRules(first, second) || first == "VERSION") return Language::Rules;
  return resemblesTrial(first, second, third, Words(text)) ? Language::Trial : Language::Sparql;
}

}  // namespace trivium::frontend
