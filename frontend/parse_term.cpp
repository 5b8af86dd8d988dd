// One term by SPARQL's grammar. It is read by hand because executables read their parameters too,
// and hold no ANTLR.

#include <fmt/core.h>

#include "frontend/common/characters.h"
#include "frontend/common/names.h"
#include "support/term_text.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::frontend {
namespace {

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isAsciiLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool isAlphanumeric(char c) { return isAsciiLetter(c) || isDigit(c); }
bool isSpace(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }
bool isIn(std::string_view set, char c) { return set.find(c) != std::string_view::npos; }
bool isNamePart(char c) { return isAlphanumeric(c) || (c & 0x80) != 0 || isIn("_-.:%", c); }

class TermParser {
 public:
  TermParser(const Reporter& reporter, Names& names)
      : reporter_(reporter), names_(names), text_(reporter.source().text) {}

  Term whole() {
    allowsBlanks_ = names_.options().allowsBlankNodes;
    Term result = partOfTriple(false);
    skipAll(isSpace);
    if (at_ < text_.size()) failExpecting("the end of the term");
    return result;
  }

  std::array<Term, 3> triple() {
    help_ = "write a subject, a predicate and an object, such as `ex:ada a ex:Person`";
    allowsBlanks_ = true;
    text_ = text_.substr(0, text_.find_last_not_of(" \t\r\n") + 1);
    if (text_.ends_with('.') && !text_.ends_with("\\.")) text_.remove_suffix(1);
    std::array result = {partOfTriple(false), partOfTriple(true), partOfTriple(false)};
    skipAll(isSpace);
    if (at_ < text_.size()) failExpecting("the end of the triple");
    return result;
  }

 private:
  Term partOfTriple(bool isPredicate) {
    skipAll(isSpace);
    const size_t start = at_;
    skipAll(isNamePart);
    const std::string_view word = reporter_.text(since(start));
    if (isPredicate && word == "a") return Term::iri(rdf::kType);
    if (allowsBlanks_ && word.size() > 2 && word.starts_with("_:"))
      return Term::blank(word.substr(2));
    at_ = start;
    return term();
  }

  Term term() {
    if (skip("<<(")) return tripleTerm();
    if (next() == '<') return Term::iri(iri());
    if (isIn("\"'", next())) return literal();
    if (isDigit(next()) || isIn("+-.", next())) return number();
    const size_t start = at_;
    skipAll(isNamePart);
    const std::string word = asciiLower(reporter_.text(since(start)));
    if (word == "true" || word == "false") return Term::boolean(word == "true");
    if (names_.options().allowsBareNames && isBareName(reporter_.text(since(start))))
      return names_.expand(reporter_.text(since(start)), since(start));
    at_ = start;
    const Span span = prefixedName("an IRI or a literal");
    return names_.expand(unescapeName(reporter_, span), span);
  }

  static bool isBareName(std::string_view word) {
    return !word.empty() && word.find_first_of(":%") == std::string_view::npos &&
           !word.ends_with('.') && !findForeignCharacter(word);
  }

  Term tripleTerm() {
    if (++depth_ > kDeepestTripleTerm)
      reporter_.fail({at_, 0}, fmt::format("triple terms nest deeper than the limit of {}",
                                           kDeepestTripleTerm));
    const size_t start = at_;
    const std::array parts = {partOfTriple(false), partOfTriple(true), partOfTriple(false)};
    if (!parts[0].view().isNode() || !parts[1].view().isIri())
      reporter_.fail(since(start),
                     "a triple term has a node as its subject, and an IRI as its predicate");
    skipAll(isSpace);
    if (!skip(")>>")) failExpecting("`)>>`");
    return Term::triple(parts[0], parts[1], parts[2]);
  }

  std::string iri() {
    const size_t start = at_++;
    while (next() != '>' && !isSpace(next()) && at_ < text_.size()) ++at_;
    if (!skip(">")) failExpecting("`>`");
    const std::string reference = unescapeName(reporter_, {start + 1, at_ - start - 2});
    const bool hasOnlyCodePoints = !hasPlainEscape(reporter_.text(since(start)));
    if (!hasOnlyCodePoints || Term::iri(reference).view().escapedContent() != reference) {
      reporter_.fail(since(start), "this IRI has a character that no IRI may hold",
                     "percent-encode it, as in `%20` for a space");
    }
    return names_.resolve(reference);
  }

  static bool hasPlainEscape(std::string_view iri) {
    for (size_t at = 0; at + 1 < iri.size(); ++at) {
      if (iri[at] == '\\' && !isIn("uU", iri[at + 1])) return true;
    }
    return false;
  }

  Span prefixedName(std::string_view expected) {
    const size_t start = at_;
    while (isNamePart(next()) || (next() == '\\' && at_ + 1 < text_.size()))
      at_ += next() == '\\' ? 2 : 1;
    const Span span = since(start);
    const std::string_view name = reporter_.text(span);
    if (name.find(':') == std::string_view::npos || name.starts_with('_')) {
      at_ = start;
      failExpecting(expected);
    }
    if (const std::optional<Span> foreign = findForeignCharacter(name))
      failOnStrayCharacter(reporter_, {start + foreign->offset, foreign->length});
    if (text_.substr(at_).starts_with("//")) {
      at_ = start;
      failExpecting(expected);
    }
    return span;
  }

  Term literal() {
    const size_t start = at_;
    std::string quotes(3, next());
    if (!skip(quotes)) quotes = text_[at_++];
    while (!skip(quotes)) {
      if (at_ >= text_.size()) failOnStrayCharacter(reporter_, {start, 1});
      at_ += next() == '\\' ? 2 : 1;
    }
    const std::string content = stringContent(reporter_, since(start));
    if (skip("@")) return Term::tagged(content, languageTag());
    if (!skip("^^")) return Term::string(content);
    if (next() == '<') return Term::typed(content, iri());
    const Span datatype = prefixedName("a datatype");
    return names_.typed(content, unescapeName(reporter_, datatype), datatype);
  }

  std::string_view languageTag() {
    const size_t start = at_;
    if (!skipAll(isAsciiLetter)) failExpecting("a language tag");
    while (!skip("--ltr") && !skip("--rtl") && skip("-")) {
      if (!skipAll(isAlphanumeric)) failExpecting("the rest of the language tag");
    }
    return reporter_.text(since(start));
  }

  Term number() {
    const size_t start = at_;
    skipSign();
    const bool hasWholePart = skipAll(isDigit);
    const bool lacksFraction = skip(".") ? !skipAll(isDigit) : !hasWholePart;
    const bool hasExponent = (hasWholePart || !lacksFraction) && (skip("e") || skip("E"));
    if (hasExponent) skipSign();
    if (hasExponent ? !skipAll(isDigit) : lacksFraction) failExpecting("a digit");
    return numberTerm(reporter_.text(since(start)));
  }

  char next() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  Span since(size_t start) const { return {start, at_ - start}; }

  bool skip(std::string_view word) {
    const bool isNext = at_ <= text_.size() && text_.substr(at_).starts_with(word);
    if (isNext) at_ += word.size();
    return isNext;
  }
  void skipSign() { at_ += isIn("+-", next()) ? 1 : 0; }
  /// Whether there was any.
  bool skipAll(bool (*belongs)(char)) {
    const size_t start = at_;
    while (belongs(next())) ++at_;
    return at_ > start;
  }

  [[noreturn]] void failExpecting(std::string_view what) const {
    const Span word{at_, std::min(text_.find_first_of(" \t\r\n", at_ + 1), text_.size()) - at_};
    reporter_.fail(
        word,
        fmt::format("expected {}, but {}", what,
                    word.length == 0 ? "the text ends" : "found " + reporter_.quote(word)),
        help_);
  }

  const Reporter& reporter_;
  Names& names_;
  std::string_view text_;
  size_t at_ = 0;
  size_t depth_ = 0;
  bool allowsBlanks_ = false;
  const char* help_ =
      "write one term, such as `<http://example.org/a>`, `ex:a`, `\"text\"@en` or `42`, and "
      "quote it for the shell";
};

template <class Read>
auto parsed(const Source& source, const Options& options, Read read) {
  Reporter reporter(source);
  if (const auto offset = findMalformedUtf8(source.text))
    reporter.fail({*offset, 1}, "malformed UTF-8");
  Names names(reporter, options, Names::Parameters::Required);
  TermParser parser(reporter, names);
  return (parser.*read)();
}

}  // namespace

Term parseTerm(const Source& source, const Options& options) {
  return parsed(source, options, &TermParser::whole);
}

std::array<Term, 3> parseTriple(const Source& source, const Options& options) {
  return parsed(source, options, &TermParser::triple);
}

}  // namespace trivium::frontend
