#include "tests/runtime/values/calculator.h"

#include <fmt/core.h>

#include <stdexcept>

#include "runtime/terms/classify.h"
#include "support/vocabulary.h"

namespace trivium::test {
namespace {

std::string xsdIri(std::string_view type) { return std::string(xsd::kNamespace).append(type); }

Term termOf(const std::string& text) {
  if (text.starts_with('<') || text.starts_with('_')) return Term::fromText(text);
  if (text.starts_with('\'')) {
    const size_t end = text.rfind('\'');
    const std::string content = text.substr(1, end - 1);
    return text.ends_with('\'') ? Term::string(content)
                                : Term::tagged(content, text.substr(end + 2));
  }
  if (const size_t caret = text.find('^'); caret != std::string::npos) {
    return Term::typed(text.substr(0, caret), xsdIri(text.substr(caret + 1)));
  }
  if (text == "true" || text == "false") return Term::typed(text, xsd::kBoolean);
  if (text.find('E') != std::string::npos) return Term::typed(text, xsd::kDouble);
  return Term::typed(text, text.find('.') == std::string::npos ? xsd::kInteger : xsd::kDecimal);
}

}  // namespace

rt::Value Calculator::value(const std::string& term) {
  return term == "error" ? rt::kError : terms_.value(terms_.intern(termOf(term).text()));
}

std::string Calculator::show(rt::Value value) {
  if (value.tag.kind == rt::Kind::Unbound) return "error";
  const TermView term(terms_.text(evaluator_.intern(value)));
  if (!term.isLiteral()) return std::string(term.text());
  std::string content = term.content();
  if (!term.language().empty()) return fmt::format("'{}'@{}", content, term.language());
  if (term.datatype() == xsd::kString) return fmt::format("'{}'", content);
  if (termOf(content).text() == term.text()) return content;
  return fmt::format("{}^{}", content, rt::xsdName(term.datatype()));
}

rt::Value Calculator::computed(rt::Value stored) {
  if (stored.tag.kind == rt::Kind::Unbound) return stored;
  const TermView term = space_.view(stored);
  if (term.isIri()) return space_.iri(term.content());
  if (term.isBlank()) return space_.blank(term.content());
  if (!term.language().empty()) return space_.string(term.content(), term.language());
  return space_.typed(term.content(), term.datatype());
}

std::string Calculator::operator()(Function function, const std::vector<std::string>& arguments) {
  std::vector<rt::Value> values;
  values.reserve(arguments.size());
  for (const std::string& argument : arguments) values.push_back(value(argument));
  std::string result = show(evaluator_.call(function, values));
  for (rt::Value& each : values) each = computed(each);
  const std::string again = show(evaluator_.call(function, values));
  if (again != result) {
    throw std::logic_error(fmt::format("{} with ids, but {} without", result, again));
  }
  return result;
}

std::string Calculator::cast(const std::string& term, std::string_view type) {
  return (*this)(Function::Cast, {term, Term::iri(xsdIri(type)).text()});
}

}  // namespace trivium::test
