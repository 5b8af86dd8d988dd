#include "trivium/term.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "support/term_text.h"
#include "support/text.h"
#include "support/vocabulary.h"
#include "trivium/error.h"

namespace trivium {
namespace {

/// Appends `text`, in which `escape` spells each byte that `test` picks.
template <class Test, class Escape>
void appendEscaping(std::string& out, std::string_view text, const Test& test,
                    const Escape& escape) {
  for (size_t at = findFirst(text, test); at < text.size(); at = findFirst(text, test)) {
    out += text.substr(0, at);
    escape(text[at]);
    text.remove_prefix(at + 1);
  }
  out += text;
}

constexpr std::string_view kTripleStart = "<<( ", kTripleEnd = " )>>";

/// All that follows the `@` of a literal.
std::string_view tagOf(TermView term) {
  const std::string_view text = term.text();
  if (!term.isLiteral() || text.back() == '"' || text.back() == '>') return {};
  return text.substr(text.rfind('@') + 1);
}

}  // namespace

std::string_view TermView::escapedContent() const {
  return isTriple() ? text_ : escapedContentOf(text_);
}

std::string TermView::content() const {
  if (isTriple()) return std::string(text_);
  const std::string_view escaped = escapedContent();
  std::string plain;
  plain.reserve(escaped.size());
  for (size_t at = 0; at < escaped.size(); ++at) {
    const size_t escape = std::min(escaped.find('\\', at), escaped.size());
    plain += escaped.substr(at, escape - at);
    at = escape;
    if (at == escaped.size()) break;
    switch (escaped[++at]) {
      case 't': plain += '\t'; break;
      case 'n': plain += '\n'; break;
      case 'r': plain += '\r'; break;
      case 'u': {  // Only appendIri writes these, and only for ASCII.
        int code = 0;
        std::from_chars(escaped.data() + at + 1, escaped.data() + at + 5, code, 16);
        plain += static_cast<char>(code);
        at += 4;
        break;
      }
      default: plain += escaped[at];
    }
  }
  return plain;
}

std::string_view TermView::datatype() const {
  if (text_.back() == '"') return xsd::kString;
  if (text_.back() != '>') return direction().empty() ? rdf::kLangString : rdf::kDirLangString;
  const size_t start = text_.rfind('<') + 1;
  return text_.substr(start, text_.size() - 1 - start);
}

std::string_view TermView::language() const {
  const std::string_view tag = tagOf(*this);
  return tag.substr(0, tag.find("--"));
}

std::string_view TermView::direction() const {
  const std::string_view tag = tagOf(*this);
  const size_t dashes = tag.find("--");
  return dashes == std::string_view::npos ? "" : tag.substr(dashes + 2);
}

std::array<TermView, 3> TermView::parts() const {
  // Only the object can hold a space.
  const std::string_view inside =
      text_.substr(kTripleStart.size(), text_.size() - kTripleStart.size() - kTripleEnd.size());
  const size_t predicate = inside.find(' ') + 1, object = inside.find(' ', predicate) + 1;
  return {TermView(inside.substr(0, predicate - 1)),
          TermView(inside.substr(predicate, object - 1 - predicate)),
          TermView(inside.substr(object))};
}

void appendTriple(std::string& out, TermView subject, TermView predicate, TermView object) {
  size_t depth = 1;
  for (std::string_view rest = object.text(); rest.ends_with(kTripleEnd); ++depth)
    rest.remove_suffix(kTripleEnd.size());
  if (depth > kDeepestTripleTerm) {
    throw Error(
        {.message = fmt::format("triple terms are nested more than {} deep", kDeepestTripleTerm),
         .help = "this limit is fixed; refer to the inner triple by a reifier"},
        Failure::Limit);
  }
  out.append(kTripleStart).append(subject.text()).append(" ").append(predicate.text());
  out.append(" ").append(object.text()).append(kTripleEnd);
}

void appendIri(std::string& out, std::string_view iri) {
  out += '<';
  appendEscaping(out, iri, kEscapedInIri,
                 [&](char c) { out += fmt::format("\\u{:04X}", static_cast<int>(c)); });
  out += '>';
}

void appendEscaped(std::string& out, std::string_view content) {
  appendEscaping(out, content, kEscapedInLiteral, [&](char c) {
    out += '\\';
    out += c == '\t' ? 't' : c == '\n' ? 'n' : c == '\r' ? 'r' : c;
  });
}

void appendString(std::string& out, std::string_view content) {
  out += '"';
  appendEscaped(out, content);
  out += '"';
}

void appendTagged(std::string& out, std::string_view content, std::string_view language) {
  appendString(out, content);
  out += '@';
  out += asciiLower(language);
}

void appendTyped(std::string& out, std::string_view lexical, std::string_view datatype) {
  appendString(out, lexical);
  if (datatype == xsd::kString) return;
  out += "^^";
  appendIri(out, datatype);
}

Term Term::iri(std::string_view iri) {
  std::string text;
  appendIri(text, iri);
  return Term(std::move(text));
}

Term Term::blank(std::string_view label) { return Term("_:" + std::string(label)); }

Term Term::string(std::string_view content) { return typed(content, xsd::kString); }

Term Term::tagged(std::string_view content, std::string_view language) {
  std::string text;
  appendTagged(text, content, language);
  return Term(std::move(text));
}

Term Term::typed(std::string_view lexical, std::string_view datatype) {
  std::string text;
  appendTyped(text, lexical, datatype);
  return Term(std::move(text));
}

Term Term::triple(const Term& subject, const Term& predicate, const Term& object) {
  std::string text;
  appendTriple(text, subject.view(), predicate.view(), object.view());
  return Term(std::move(text));
}

Term Term::integer(long long value) { return typed(std::to_string(value), xsd::kInteger); }

Term Term::boolean(bool value) { return typed(value ? "true" : "false", xsd::kBoolean); }

}  // namespace trivium
