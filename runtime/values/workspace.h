#pragma once

#include <string>
#include <string_view>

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

  /// The canonical text of a bound value.
  TermView view(Value value);
  /// The IRI, the blank node's label or the lexical form.
  std::string_view content(Value value);
  /// The id of a bound value that has none yet. Takes no scratch memory.
  TermId intern(Value value);
  Value settle(Value value);

  Value iri(std::string_view iri);
  Value blank(std::string_view label);
  /// An empty `language` is none.
  Value string(std::string_view content, std::string_view language = {});
  /// Keeps `lexical` as it is, whether or not it is canonical or even valid.
  Value typed(std::string_view lexical, std::string_view datatype);
  /// The same, by the datatype's name in XML Schema.
  Value xsdTyped(std::string_view lexical, std::string_view type);

 private:
  Value keepDraft(Kind kind);
  std::string_view keep(std::string_view text) { return TextArena::read(scratch_.store(text)); }

  QueryTerms& terms_;
  TextArena scratch_;
  std::string draft_;  ///< The text being built; a member only to reuse its memory.
};

}  // namespace trivium::rt
