#pragma once

#include <array>
#include <compare>
#include <map>
#include <string>
#include <string_view>

namespace trivium {

/// Prefix names, without their colon, and the IRIs they stand for.
using Prefixes = std::map<std::string, std::string, std::less<>>;

/// Reads the parts of a term out of its text (see Term).
class TermView {
 public:
  explicit TermView(std::string_view text) : text_(text) {}

  std::string_view text() const { return text_; }
  bool isIri() const { return text_.front() == '<' && !isTriple(); }
  bool isBlank() const { return text_.front() == '_'; }
  bool isLiteral() const { return text_.front() == '"'; }
  /// A triple term of RDF 1.2.
  bool isTriple() const { return text_.starts_with("<<"); }
  /// An IRI or a blank node, which may be a subject.
  bool isNode() const { return isIri() || isBlank(); }

  /// The IRI, the blank node's label or the lexical form, with its escapes still in it. Of a triple
  /// term, this and `content` are its whole text.
  std::string_view escapedContent() const;
  /// The same, with escapes resolved.
  std::string content() const;
  /// Of a literal; also where the text leaves it out.
  std::string_view datatype() const;
  /// Empty unless this is a literal with a language tag.
  std::string_view language() const;
  /// `ltr` or `rtl`, if one follows the language tag.
  std::string_view direction() const;
  /// The subject, the predicate and the object of a triple term.
  std::array<TermView, 3> parts() const;

 private:
  std::string_view text_;
};

/// An RDF term, held as its one canonical N-Triples text: no `^^xsd:string`, language tags in
/// lower case, and in a literal exactly `\ " tab LF CR` escaped. Lexical forms are never changed.
///
/// Two terms are the same term exactly when their texts are equal, and printing one is a copy.
class Term {
 public:
  static Term iri(std::string_view iri);
  static Term blank(std::string_view label);
  static Term string(std::string_view content);
  /// The language may end in a direction, as `ar--rtl` does.
  static Term tagged(std::string_view content, std::string_view language);
  static Term typed(std::string_view lexical, std::string_view datatype);
  static Term integer(long long value);
  static Term boolean(bool value);
  /// The subject is a node and the predicate an IRI. Throws Error if triple terms nest too deep.
  static Term triple(const Term& subject, const Term& predicate, const Term& object);
  /// `text` must be canonical already.
  static Term fromText(std::string text) { return Term(std::move(text)); }

  const std::string& text() const { return text_; }
  TermView view() const { return TermView(text_); }

  auto operator<=>(const Term&) const = default;

 private:
  explicit Term(std::string text) : text_(std::move(text)) {}
  std::string text_;
};

// Term's constructors, for callers that reuse a buffer.
void appendIri(std::string& out, std::string_view iri);
void appendString(std::string& out, std::string_view content);
void appendTagged(std::string& out, std::string_view content, std::string_view language);
void appendTyped(std::string& out, std::string_view lexical, std::string_view datatype);
void appendTriple(std::string& out, TermView subject, TermView predicate, TermView object);
/// Appends `content` as it stands between the quotes of a literal.
void appendEscaped(std::string& out, std::string_view content);

}  // namespace trivium
