#include "runtime/values/workspace.h"

#include <bit>

#include "runtime/terms/classify.h"
#include "runtime/terms/numeral.h"
#include "support/vocabulary.h"

namespace trivium::rt {

TermView Workspace::view(Value value) {
  if (value.term != TermId::Unbound) return TermView(terms_.text(value.term));
  if (!isUnboxed(value.tag.kind)) {
    return TermView(TextArena::read(std::bit_cast<const char*>(value.payload)));
  }
  draft_.clear();
  appendUnboxed(draft_, value);
  return TermView(keep(draft_));
}

std::string_view Workspace::content(Value value) {
  const TermView term = view(value);
  const std::string_view escaped = term.escapedContent();
  return escaped.find('\\') == std::string_view::npos ? escaped : keep(term.content());
}

TermId Workspace::intern(Value value) {
  if (!isUnboxed(value.tag.kind)) return terms_.intern(view(value).text());
  draft_.clear();
  appendUnboxed(draft_, value);
  return terms_.intern(draft_);
}

Value Workspace::settle(Value value) {
  const Kind kind = value.tag.kind;
  if (value.term != TermId::Unbound || kind == Kind::Unbound || isUnboxed(kind)) return value;
  return terms_.value(intern(value));
}

Value Workspace::iri(std::string_view iri) {
  draft_.clear();
  appendIri(draft_, iri);
  return keepDraft(Kind::Iri);
}

Value Workspace::blank(std::string_view label) {
  draft_.assign("_:").append(label);
  return keepDraft(Kind::Blank);
}

Value Workspace::string(std::string_view content, std::string_view language) {
  draft_.clear();
  if (language.empty()) {
    appendString(draft_, content);
    return keepDraft(Kind::String);
  }
  appendTagged(draft_, content, language);
  return keepDraft(Kind::LangString);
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

Value Workspace::keepDraft(Kind kind) {
  return {.payload = std::bit_cast<int64_t>(scratch_.store(draft_)), .tag = {kind}};
}

}  // namespace trivium::rt
