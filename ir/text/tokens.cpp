#include "ir/text/tokens.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "support/parameter.h"
#include "support/term_text.h"
#include "support/vocabulary.h"
#include "trivium/error.h"

namespace trivium::ir {
namespace {

/// The length of the word at the start of `text`.
size_t lengthOfWord(std::string_view text, size_t depth = 0) {
  if (text.empty() || text.front() == '(' || text.front() == ')') return text.empty() ? 0 : 1;
  if (text.front() == ':') return 1;
  if (text.starts_with("<<( ") && depth <= kDeepestTripleTerm) {
    constexpr size_t kBracket = 4;
    size_t end = kBracket - 1;
    for (int part = 0; part < 3 && end < text.size(); ++part)
      end += 1 + lengthOfWord(text.substr(end + 1), depth + 1);
    return std::min(end + kBracket, text.size());
  }
  const bool isColumn = text.front() == '?';
  char closing = 0;
  size_t at = 0;
  for (; at < text.size(); ++at) {
    const char c = text[at];
    if (closing != 0) {
      if (c == '\\') ++at;
      if (c == closing) closing = 0;
    } else if (c == '"' || c == '<') {
      closing = c == '<' ? '>' : c;
    } else if (c == ' ' || c == '\t' || c == '(' || c == ')' || (isColumn && c == ':')) {
      break;
    }
  }
  return std::min(at, text.size());
}

/// Whether each backslash starts an escape that a canonical term can hold.
bool hasKnownEscapes(std::string_view text) {
  for (size_t at = text.find('\\'); at != std::string_view::npos; at = text.find('\\', at + 2)) {
    const std::string_view rest = text.substr(at + 1);
    const bool isAscii = rest.size() > 5 && rest.starts_with("u00") && rest[3] >= '0' &&
                         rest[3] <= '7' && std::isxdigit(static_cast<unsigned char>(rest[4])) != 0;
    if (!isAscii &&
        (rest.empty() || std::string_view("\\\"tnr").find(rest.front()) == std::string_view::npos))
      return false;
  }
  return true;
}

std::optional<Term> termFrom(std::string_view text);

std::optional<Term> tripleFrom(std::string_view text) {
  if (std::ranges::count(text, ' ') < 4 || !text.starts_with("<<( ") || !text.ends_with(" )>>"))
    return std::nullopt;
  const std::array parts = TermView(text).parts();
  const auto subject = termFrom(parts[0].text()), predicate = termFrom(parts[1].text()),
             object = termFrom(parts[2].text());
  if (!subject || !predicate || !object || !subject->view().isNode() ||
      !predicate->view().isIri() || isParameter(*object))
    return std::nullopt;
  return Term::triple(*subject, *predicate, *object);
}

std::optional<Term> termFrom(std::string_view text) {
  if (text.size() < 2 || !hasKnownEscapes(text)) return std::nullopt;
  if (text.front() == '$') return parameterNamed(text.substr(1));
  if (text == kPartsGraphText || std::ranges::count(kPartTexts, text) > 0)
    return Term::fromText(std::string(text));
  const TermView view(text);
  if (view.isTriple()) return tripleFrom(text);
  if (view.isBlank())
    return text.size() > 2 ? std::optional(Term::blank(text.substr(2))) : std::nullopt;
  if (view.isIri())
    return text.back() == '>' ? std::optional(Term::iri(view.content())) : std::nullopt;
  const std::string_view suffix = text.substr(text.rfind('"') + 1);
  if (suffix.size() + 1 == text.size()) return std::nullopt;
  if (suffix.empty()) return Term::string(view.content());
  if (suffix.size() > 1 && suffix.front() == '@' && suffix.back() != '>')
    return Term::tagged(view.content(), suffix.substr(1));
  if (!suffix.starts_with("^^<") || suffix.back() != '>') return std::nullopt;
  return Term::typed(view.content(), TermView(suffix.substr(2)).content());
}

}  // namespace

Tokens::Tokens(const Source& source, Span line)
    : source_(&source), line_(line), last_(line), next_{line.offset, 0} {
  take();
}

std::string_view Tokens::take() {
  const std::string_view taken = peek();
  last_ = next_;
  const std::string_view text =
      std::string_view(source_->text).substr(0, line_.offset + line_.length);
  const size_t start =
      std::min(text.find_first_not_of(" \t", next_.offset + next_.length), text.size());
  next_ = {start, lengthOfWord(text.substr(start))};
  return taken;
}

bool Tokens::skip(std::string_view word) { return peek() == word && !take().empty(); }

void Tokens::expect(std::string_view word) {
  if (!skip(word)) failExpecting(fmt::format("`{}`", word));
}

void Tokens::expectEnd() const {
  if (!atEnd()) failExpecting("the end of the line");
}

std::string Tokens::name(std::string_view what) {
  if (atEnd() || atColumn() || atTerm() || peek() == "(" || peek() == ")") failExpecting(what);
  return std::string(take());
}

Var Tokens::column() {
  if (!atColumn() || peek().size() == 1) failExpecting("a column");
  return Var(take().substr(1));
}

std::vector<Var> Tokens::columns() {
  std::vector<Var> names;
  while (atColumn()) names.push_back(column());
  return names;
}

std::string Tokens::string() {
  if (!atString()) failExpecting("a string");
  return term().view().content();
}

Term Tokens::term() {
  const std::optional<Term> parsed = atTerm() ? termFrom(peek()) : std::nullopt;
  if (!parsed) failExpecting("a term as N-Triples writes it");
  take();
  return *parsed;
}

template <class Number>
Number Tokens::number(std::string_view what) {
  const std::string_view text = peek();
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) failExpecting(what);
  take();
  return value;
}
template int64_t Tokens::number(std::string_view);
template uint64_t Tokens::number(std::string_view);

void Tokens::failExpecting(std::string_view what) const {
  fail(next_, fmt::format("expected {}, but {}", what,
                          atEnd() ? "the line ends" : fmt::format("found `{}`", peek())));
}

void Tokens::failHere(std::string message) const { fail(last_, std::move(message)); }
void Tokens::failLine(std::string message) const { fail(line_, std::move(message)); }

void Tokens::fail(Span span, std::string message) const {
  throw Error({.message = std::move(message), .location = source_->locate(span)});
}

}  // namespace trivium::ir
