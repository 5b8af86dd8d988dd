#include "frontend/common/term_reader.h"

#include "support/text.h"

namespace trivium::frontend {

Wording withTermPhrases(Wording wording) {
  wording.descriptions.insert(wording.descriptions.end(), {{"name", "a name"},
                                                           {"constant", "a constant"},
                                                           {"comparator", "a comparison"},
                                                           {"Iri", "an IRI in angle brackets"},
                                                           {"Name", "a name"},
                                                           {"Parameter", "a parameter"},
                                                           {"LanguageTag", "a language tag"},
                                                           {"Integer", "a whole number"}});
  wording.hints.push_back(
      {"'<'", "an IRI starts with a scheme such as `http:`, holds no space and ends with `>`"});
  wording.hints.push_back({kSignInName, "write the whole IRI in angle brackets"});
  return wording;
}

bool spellsPrefixKeyword(std::string_view word) {
  const std::string lower = asciiLower(word);
  return lower == "prefix" || lower == "@prefix";
}

Term TermReader::name(Span span) const {
  const std::string_view text = reporter_.text(span);
  if (text.front() == '<') return names_.iri(withoutBrackets(span));
  return text.front() == '$' ? names_.parameter(span) : names_.expand(text, span);
}

Term TermReader::typed(std::string_view lexicalForm, Span datatype) const {
  const std::string_view text = reporter_.text(datatype);
  return text.front() == '<' ? Term::typed(lexicalForm, withoutBrackets(datatype))
                             : names_.typed(lexicalForm, text, datatype);
}

std::string_view TermReader::withoutBrackets(Span iri) const {
  return reporter_.text({iri.offset + 1, iri.length - 2});
}

Term TermReader::booleanOrName(Span span) const {
  const std::string word = asciiLower(reporter_.text(span));
  return word == "true" || word == "false" ? Term::boolean(word == "true") : name(span);
}

Bounds TermReader::boundsFrom(Span least, Span most) const {
  const std::string_view lower = reporter_.text(least), upper = reporter_.text(most);
  Bounds range;
  if (lower != "*") range.least = lower == "+" ? 1 : countOf(lower);
  if (upper != "*" && upper != "+") range.most = countOf(upper);
  return checkedBounds(reporter_, between(least, most), range);
}

}  // namespace trivium::frontend
