#include "runtime/values/workspace.h"

#include "runtime/terms/classify.h"
#include "runtime/terms/numeral.h"
#include "support/vocabulary.h"

namespace trivium::rt {

std::string_view Workspace::spell(Value unboxed) {
  draft_.clear();
  appendUnboxed(draft_, unboxed);
  return keep(draft_);
}

std::string_view Workspace::keepContent(TermView term) { return keep(term.content()); }

Text Workspace::textOfConstant(TermId term) {
  const auto known = constants_.find(term);
  if (known != constants_.end()) return known->second.text;
  Constant& constant = constants_[term];
  constant.text = textOf(term);
  if (constant.text.size > 0)
    constant.text.bytes = (constant.bytes = constant.text.content()).data();
  return constant.text;
}

Value Workspace::contentAsString(Value value) {
  const TermView term = view(value);
  if (!term.isLiteral()) return string(content(term));
  return scratch_.store(term.text().substr(0, escapedContentOf(term.text()).size() + 2),
                        Kind::String);
}

Value Workspace::iri(std::string_view iri) {
  draft_.clear();
  appendIri(draft_, iri);
  return keepDraft(Kind::Iri);
}

Value Workspace::validIri(std::string_view iri) {
  if (hasByte(iri, kEscapedInIri)) return kError;
  return TextArena::valueAt(scratch_.storeJoined("<", iri, ">"), Kind::Iri);
}

Value Workspace::blank(std::string_view label) {
  draft_.assign("_:").append(label);
  return keepDraft(Kind::Blank);
}

Value Workspace::triple(TermView subject, TermView predicate, TermView object) {
  draft_.clear();
  appendTriple(draft_, subject, predicate, object);
  return keepDraft(Kind::Triple);
}

Value Workspace::string(std::string_view content, std::string_view language) {
  if (hasByte(content, kEscapedInLiteral)) {
    draft_.clear();
    appendEscaped(draft_, content);
    content = draft_;
  }
  if (language.empty())
    return TextArena::valueAt(scratch_.storeJoined("\"", content, "\""), Kind::String);
  return TextArena::valueAt(scratch_.storeJoined("\"", content, "\"@", language), Kind::LangString);
}

Value Workspace::typed(std::string_view lexical, std::string_view datatype) {
  draft_.clear();
  appendTyped(draft_, lexical, datatype);
  const Value value = classify(draft_);
  if (!isUnboxed(value.tag.kind)) return keepDraft(value.tag.kind);
  // Only an id can remember a spelling or a subtype, such as those of "01"^^xsd:int.
  std::string canonical;
  appendLexical(canonical, value);
  if (lexical == canonical && datatype == datatypeOf(value.tag.kind)) return value;
  return terms_.value(terms_.intern(draft_));
}

Value Workspace::xsdTyped(std::string_view lexical, std::string_view type) {
  return typed(lexical, std::string(xsd::kNamespace).append(type));
}

}  // namespace trivium::rt
