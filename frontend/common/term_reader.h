#pragma once

// Reads the rules of Terms.g4. Each parser that imports them has tree classes of its own.

#include "frontend/common/bounds.h"
#include "frontend/common/characters.h"
#include "frontend/common/names.h"
#include "frontend/common/parsing.h"

namespace trivium::frontend {

/// `wording`, with the phrases for Terms.g4 added.
Wording withTermPhrases(Wording wording);

/// Whether `word` is `PREFIX` or `@prefix`, in any case.
bool spellsPrefixKeyword(std::string_view word);

class TermReader {
 public:
  TermReader(const Reporter& reporter, Names& names) : reporter_(reporter), names_(names) {}

  /// What an IRI, a prefixed name, a bare name or a parameter stands for.
  Term name(Span span) const;

  template <class Tree>
  void declare(Tree* tree) const {
    const Span span = tree->Name() ? spanOf(tree->Name()) : spanOf(tree);
    names_.declarePrefix(std::string(tree->Name() ? reporter_.text(span) : ""),
                         std::string(withoutBrackets(spanOf(tree->Iri()))), span);
  }

  template <class Tree>
  Term constant(Tree* tree) const {
    if (tree->Integer() || tree->Number()) return numberTerm(reporter_.text(spanOf(tree)));
    if (!tree->String()) return booleanOrName(spanOf(tree));
    const std::string content = stringContent(reporter_, spanOf(tree->String()));
    if (auto* tag = tree->LanguageTag()) {
      return Term::tagged(content, reporter_.text(spanOf(tag)).substr(1));
    }
    if (!tree->datatype) return Term::string(content);
    return typed(content, spanOf(tree->datatype));
  }

  template <class Tree>
  Bounds bounds(Tree* tree) const {
    return boundsFrom(spanOf(tree->least), spanOf(tree->most ? tree->most : tree->least));
  }

  /// Each end is a number, `*` or `+`. One that stands alone is both ends.
  Bounds boundsFrom(Span least, Span most) const;

 private:
  std::string_view withoutBrackets(Span iri) const;
  Term booleanOrName(Span span) const;
  Term typed(std::string_view lexicalForm, Span datatype) const;

  const Reporter& reporter_;
  Names& names_;
};

}  // namespace trivium::frontend
