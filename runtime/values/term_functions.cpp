#include "runtime/values/term_functions.h"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>

#include "runtime/terms/classify.h"
#include "runtime/terms/language_tag.h"
#include "runtime/values/numbers.h"
#include "runtime/values/strings.h"
#include "support/iri.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

bool isValidNumber(Workspace& space, Value value) {
  if (!isInteger(value.tag.kind)) return isNumber(value.tag.kind);
  if (value.term == TermId::Unbound && value.tag.kind == Kind::Integer) return true;
  return isInRange(space, value, *integerRange(xsdName(space.view(value).datatype())));
}

bool isNumberOrBooleanType(std::string_view datatype) {
  return datatype == xsd::kBoolean || datatype == xsd::kDecimal || datatype == xsd::kDouble ||
         datatype == xsd::kFloat || integerRange(xsdName(datatype));
}

}  // namespace

Value effectiveBoolean(Workspace& space, Value value) {
  const Kind kind = value.tag.kind;
  if (kind == Kind::Boolean || kind == Kind::Integer) return booleanValue(value.payload != 0);
  if (isString(kind)) return booleanValue(!space.view(value).escapedContent().empty());
  if (isNumber(kind)) {
    const auto sign = compareNumbers(space, value, integerValue(0));
    return booleanValue(sign < 0 || sign > 0);
  }
  const bool illTyped = kind == Kind::Other && isNumberOrBooleanType(space.view(value).datatype());
  return illTyped ? booleanValue(false) : kError;
}

Value inspectTerm(Workspace& space, Function function, Value value) {
  const Kind kind = value.tag.kind;
  const bool literal = isLiteral(kind);
  switch (function) {
    case Function::IsIri: return booleanValue(kind == Kind::Iri);
    case Function::IsBlank: return booleanValue(kind == Kind::Blank);
    case Function::IsLiteral: return booleanValue(literal);
    case Function::IsTriple: return booleanValue(kind == Kind::Triple);
    case Function::IsNode: return booleanValue(isNode(kind));
    case Function::HasLang: return booleanValue(kind == Kind::LangString);
    case Function::HasLangDir: return booleanValue(!space.view(value).direction().empty());
    case Function::LangDir: return literal ? space.string(space.view(value).direction()) : kError;
    case Function::IsNumeric: return booleanValue(isValidNumber(space, value));
    case Function::IsInteger: return booleanValue(isInteger(kind));
    case Function::IsString: return booleanValue(isString(kind));
    case Function::Lang: return literal ? space.string(space.view(value).language()) : kError;
    case Function::Datatype:
      // The datatype stands in the text as an IRI does, escapes included.
      if (!literal) return kError;
      return space.iri(TermView(fmt::format("<{}>", space.view(value).datatype())).content());
    default:
      if (kind == Kind::String) return value;
      return kind == Kind::Blank || kind == Kind::Triple ? kError : space.contentAsString(value);
  }
}

Value makeIri(Workspace& space, const Text& reference, std::string_view base) {
  if (reference.bytes == nullptr || reference.languageSize > 0) return kError;
  const std::string_view written = reference.content();
  if (base.empty() || isAbsoluteIri(written)) return space.validIri(written);
  return space.validIri(resolveIri(base, written));
}

Value withDatatype(Workspace& space, Value lexical, Value datatype) {
  if (lexical.tag.kind != Kind::String || datatype.tag.kind != Kind::Iri) return kError;
  const std::string_view iri = space.content(datatype);
  return iri == rdf::kLangString || iri == rdf::kDirLangString
             ? kError
             : space.typed(space.content(lexical), iri);
}

Value withLanguage(Workspace& space, Value content, Value language) {
  if (content.tag.kind != Kind::String || language.tag.kind != Kind::String) return kError;
  const std::string_view tag = space.content(language);
  return isLanguageTag(tag) ? space.string(space.content(content), asciiLower(tag)) : kError;
}

Value withLanguage(Workspace& space, Value content, Value language, Value direction) {
  const Value tagged = withLanguage(space, content, language);
  if (tagged.tag.kind == Kind::Unbound || direction.tag.kind != Kind::String) return kError;
  const std::string suffix =
      fmt::format("{}--{}", space.view(tagged).language(), space.content(direction));
  return isLanguageSuffix(suffix) ? space.string(space.content(content), suffix) : kError;
}

Value makeTriple(Workspace& space, Value subject, Value predicate, Value object) {
  if (!isNode(subject.tag.kind) || predicate.tag.kind != Kind::Iri) return kError;
  return space.triple(space.view(subject), space.view(predicate), space.view(object));
}

Value partOfTriple(Workspace& space, Value triple, size_t position) {
  if (triple.tag.kind != Kind::Triple) return kError;
  return space.termWith(space.view(triple).parts()[position]);
}

Value skolemNode(Workspace& space, std::span<const Value> arguments, uint64_t seed) {
  std::string key;
  for (const Value argument : arguments) {
    if (argument.tag.kind != Kind::Unbound) key += space.view(argument).text();
    key += '\n';  // No text holds one.
  }
  const XXH128_hash_t hash = XXH3_128bits_withSeed(key.data(), key.size(), seed);
  return space.blank(fmt::format("s{:016x}{:016x}", hash.high64, hash.low64));
}

}  // namespace trivium::rt
