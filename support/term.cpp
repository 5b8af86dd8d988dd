#include "trivium/term.h"

#include <fmt/core.h>

#include <charconv>

#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium {
namespace {

bool isForbiddenInIri(char c) {
  switch (c) {
    case '<':
    case '>':
    case '"':
    case '{':
    case '}':
    case '|':
    case '^':
    case '`':
    case '\\': return true;
    default: return static_cast<unsigned char>(c) <= ' ';
  }
}

}  // namespace

std::string_view TermView::escapedContent() const {
  if (isIri()) return text_.substr(1, text_.size() - 2);
  if (isBlank()) return text_.substr(2);
  return text_.substr(1, text_.rfind('"') - 1);
}

std::string TermView::content() const {
  const std::string_view escaped = escapedContent();
  std::string plain;
  plain.reserve(escaped.size());
  for (size_t at = 0; at < escaped.size(); ++at) {
    if (escaped[at] != '\\') {
      plain += escaped[at];
      continue;
    }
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
  if (text_.back() != '>') return rdf::kLangString;
  const size_t start = text_.rfind('<') + 1;
  return text_.substr(start, text_.size() - 1 - start);
}

std::string_view TermView::language() const {
  if (!isLiteral() || text_.back() == '"' || text_.back() == '>') return {};
  return text_.substr(text_.rfind('@') + 1);
}

void appendIri(std::string& out, std::string_view iri) {
  out += '<';
  size_t copied = 0;
  for (size_t at = 0; at < iri.size(); ++at) {
    if (!isForbiddenInIri(iri[at])) continue;
    out += iri.substr(copied, at - copied);
    out += fmt::format("\\u{:04X}", static_cast<int>(iri[at]));
    copied = at + 1;
  }
  out += iri.substr(copied);
  out += '>';
}

void appendEscaped(std::string& out, std::string_view content) {
  size_t copied = 0;
  for (size_t at = 0; at < content.size(); ++at) {
    char letter = content[at];
    switch (letter) {
      case '\t': letter = 't'; break;
      case '\n': letter = 'n'; break;
      case '\r': letter = 'r'; break;
      case '"':
      case '\\': break;
      default: continue;
    }
    out += content.substr(copied, at - copied);
    out += '\\';
    out += letter;
    copied = at + 1;
  }
  out += content.substr(copied);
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

Term Term::integer(long long value) { return typed(std::to_string(value), xsd::kInteger); }

Term Term::boolean(bool value) { return typed(value ? "true" : "false", xsd::kBoolean); }

}  // namespace trivium
