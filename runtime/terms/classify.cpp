#include "runtime/terms/classify.h"

#include <string>

#include "runtime/terms/language_tag.h"
#include "runtime/terms/numeral.h"
#include "runtime/terms/temporal.h"
#include "support/term_text.h"
#include "support/vocabulary.h"
#include "trivium/term.h"

namespace trivium::rt {
namespace {

constexpr Value kOther = {.tag = {Kind::Other}};

Value classifyString(TermView term, Kind kind) {
  std::string_view start = term.escapedContent().substr(0, sizeof(uint64_t));
  std::string content;
  if (start.find('\\') != std::string_view::npos) start = content = term.content();
  return {.payload = static_cast<int64_t>(startOfText(start)),
          .tag = {kind, numberOfLanguage(term.language())}};
}

Value classifyBoolean(std::string_view lexical) {
  if (lexical == "true" || lexical == "1") return booleanValue(true);
  if (lexical == "false" || lexical == "0") return booleanValue(false);
  return kOther;
}

Value classifyMoment(std::string_view lexical, Kind kind) {
  const auto moment = parseMoment(lexical, kind);
  if (!moment) return kOther;
  const Nanoseconds instant = moment->instant();
  const auto microseconds = static_cast<int64_t>(instant / 1000);
  const bool fits = Nanoseconds{microseconds} * 1000 == instant;
  const int flags = (moment->zone ? kHasZone : 0) | (fits ? kHasInstant : 0);
  return {.payload = fits ? microseconds : 0, .tag = {kind, static_cast<uint8_t>(flags)}};
}

Value classifyTyped(std::string_view lexical, std::string_view type) {
  if (integerRange(type)) return parseInteger(lexical).value_or(kOther);
  if (type == "decimal") return parseDecimal(lexical).value_or(kOther);
  if (type == "double") return parseFloating(lexical, Kind::Double).value_or(kOther);
  if (type == "float") return parseFloating(lexical, Kind::Float).value_or(kOther);
  if (type == "boolean") return classifyBoolean(lexical);
  if (type == "dateTime" || type == "dateTimeStamp") return classifyMoment(lexical, Kind::DateTime);
  if (type == "date") return classifyMoment(lexical, Kind::Date);
  if (type == "time") return classifyMoment(lexical, Kind::Time);
  const auto durationType = durationTypeNamed(type);
  if (durationType && parseDuration(lexical, *durationType)) return {.tag = {Kind::Duration}};
  return kOther;
}

}  // namespace

std::string_view xsdName(std::string_view datatype) {
  return datatype.starts_with(xsd::kNamespace) ? datatype.substr(xsd::kNamespace.size()) : "";
}

Value classify(std::string_view text) {
  const TermView term(text);
  if (term.isIri()) return {.tag = {Kind::Iri}};
  if (term.isTriple()) return {.tag = {Kind::Triple}};
  if (term.isBlank()) return {.tag = {Kind::Blank}};
  if (text.back() == '"') return classifyString(term, Kind::String);
  if (text.back() != '>') return classifyString(term, Kind::LangString);
  return classifyTyped(term.escapedContent(), xsdName(term.datatype()));
}

}  // namespace trivium::rt
