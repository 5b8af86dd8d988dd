#pragma once

#include <array>
#include <string>
#include <string_view>

#include "runtime/terms/numeral.h"
#include "runtime/terms/query_terms.h"
#include "runtime/terms/text_arena.h"
#include "trivium/term.h"

namespace trivium::rt {

/// What a function gives when SPARQL says that it raises an error.
inline constexpr Value kError = {};

/// One thread's way from values to their texts and back.
///
/// A bound value has an id, or is unboxed (numeral.h), or else its payload points to its text in
/// the scratch memory here. Values without an id, and all views, last until `release`.
class Workspace {
 public:
  explicit Workspace(QueryTerms& terms) : terms_(terms) {}

  QueryTerms& terms() { return terms_; }
  void release() { scratch_.clear(); }
  /// Moves the scratch memory to `holder`, and ends the life of what that had.
  void handOver(TextArena& holder) {
    std::swap(scratch_, holder);
    release();
  }

  /// The canonical text of a bound value.
  TermView view(Value value) {
    if (value.term != TermId::Unbound) return TermView(terms_.text(value.term));
    return TermView(isUnboxed(value.tag.kind) ? spell(value) : TextArena::read(value));
  }
  /// The IRI, the blank node's label or the lexical form.
  std::string_view content(Value value) { return content(view(value)); }
  std::string_view content(TermView term) { return unescaped(escapedContentOf(term.text()), term); }

  struct StringParts {
    std::string_view content, language;
  };
  /// Of a string, with or without a language.
  StringParts partsOf(Value string) {
    const TermView term = view(string);
    const std::string_view escaped = escapedContentOf(term.text());
    return {unescaped(escaped, term),
            term.text().substr(std::min(escaped.size() + 3, term.text().size()))};
  }
  /// The same, for an argument that is most often a constant.
  StringParts partsOfUsual(Value string) {
    const Usual& known = usual_[raw(string.term) % usual_.size()];
    return known.term == string.term ? known.parts : remember(string);
  }
  /// The id of a bound value that has none yet. Takes no scratch memory.
  TermId intern(Value value);
  /// Empty room for a function to build its result in.
  std::string& buffer() {
    buffer_.clear();
    return buffer_;
  }

  /// STR of a term that is no blank node.
  Value contentAsString(Value value);
  Value iri(std::string_view iri);
  /// An error if it has a character that no IRI may have.
  Value validIri(std::string_view iri);
  Value blank(std::string_view label);
  /// An empty `language` is none. Any other is in lower case.
  Value string(std::string_view content, std::string_view language = {});
  /// Keeps `lexical` as it is, whether or not it is canonical or even valid.
  Value typed(std::string_view lexical, std::string_view datatype);
  /// The same, by the datatype's name in XML Schema.
  Value xsdTyped(std::string_view lexical, std::string_view type);

 private:
  struct Usual {
    TermId term = kBeyondTerms;
    StringParts parts;
  };

  std::string_view unescaped(std::string_view escaped, TermView term) {
    return hasEscape(escaped) ? keepContent(term) : escaped;
  }
  std::string_view keepContent(TermView term);
  StringParts remember(Value string);
  std::string_view spell(Value unboxed);
  Value keepDraft(Kind kind) { return scratch_.store(draft_, kind); }
  std::string_view keep(std::string_view text) { return TextArena::read(scratch_.store(text)); }

  QueryTerms& terms_;
  TextArena scratch_;
  std::string draft_;  ///< The text being built; a member only to reuse its memory.
  std::string buffer_;
  std::array<Usual, 8> usual_;
};

}  // namespace trivium::rt
