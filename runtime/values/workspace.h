#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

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
  void release() {
    scratch_.clear();
    buffersInUse_ = 0;
  }
  /// Moves the scratch memory to `holder`, and ends the life of what that had.
  void handOver(TextArena& holder) {
    scratch_.swap(holder);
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

  /// An error unless the value is a string.
  Text textOf(Value value) {
    const bool isString = value.tag.kind == Kind::String || value.tag.kind == Kind::LangString;
    return isString ? textOf(view(value), value.term) : Text();
  }
  Text textOf(TermId term) {
    const std::string_view text = terms_.text(term);
    return text.starts_with('"') && text.back() != '>' ? textOf(TermView(text), term) : Text();
  }
  /// The same, but it outlasts `release`.
  Text textOfConstant(TermId term);
  /// What STR gives.
  Text contentOf(Value value) {
    const bool hasNone = value.tag.kind != Kind::Iri && !isLiteral(value.tag.kind);
    return hasNone ? Text() : Text::of(content(value));
  }
  Text contentOf(TermId term) {
    const std::string_view text = terms_.text(term);
    return text.empty() || text.front() == '_' || TermView(text).isTriple()
               ? Text()
               : Text::of(content(TermView(text)));
  }
  /// Empty room for a function to build its result in, until `release`.
  std::string& buffer() {
    if (buffersInUse_ == buffers_.size()) buffers_.push_back(std::make_unique<std::string>());
    std::string& next = *buffers_[buffersInUse_++];
    next.clear();
    return next;
  }

  /// The same for a result of a known size.
  char* room(size_t bytes) { return scratch_.allocate(bytes + 1); }

  /// STR of a term that is no blank node.
  Value contentAsString(Value value);
  Value iri(std::string_view iri);
  /// An error if it has a character that no IRI may have.
  Value validIri(std::string_view iri);
  Value blank(std::string_view label);
  Value triple(TermView subject, TermView predicate, TermView object);
  /// With an id.
  Value termWith(TermView text) { return terms_.value(terms_.intern(text.text())); }
  /// An empty `language` is none. Any other is in lower case.
  Value string(std::string_view content, std::string_view language = {});
  Value string(const Text& text) {
    return text.bytes != nullptr ? string(text.content(), text.language()) : kError;
  }
  /// Keeps `lexical` as it is, whether or not it is canonical or even valid.
  Value typed(std::string_view lexical, std::string_view datatype);
  /// The same, by the datatype's name in XML Schema.
  Value xsdTyped(std::string_view lexical, std::string_view type);

 private:
  struct Constant {
    Text text;
    std::string bytes;
  };

  Text textOf(TermView string, TermId term) {
    const std::string_view escaped = escapedContentOf(string.text());
    Text text = Text::of(unescaped(escaped, string),
                         string.text().substr(std::min(escaped.size() + 3, string.text().size())));
    text.term = term;
    return text;
  }
  std::string_view unescaped(std::string_view escaped, TermView term) {
    return hasEscape(escaped) ? keepContent(term) : escaped;
  }
  std::string_view keepContent(TermView term);
  std::string_view spell(Value unboxed);
  Value keepDraft(Kind kind) { return scratch_.store(draft_, kind); }
  std::string_view keep(std::string_view text) { return TextArena::read(scratch_.store(text)); }

  QueryTerms& terms_;
  TextArena scratch_;
  std::string draft_;  ///< The text being built; a member only to reuse its memory.
  std::vector<std::unique_ptr<std::string>> buffers_;
  size_t buffersInUse_ = 0;
  std::map<TermId, Constant> constants_;
};

}  // namespace trivium::rt
