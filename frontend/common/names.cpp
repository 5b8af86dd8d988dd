#include "frontend/common/names.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "support/iri.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::frontend {
namespace {

bool isBare(std::string_view name) { return name.find(':') == std::string_view::npos; }

std::string_view localPartOf(std::string_view name) {
  return isBare(name) ? name : name.substr(name.find(':') + 1);
}

}  // namespace

const Prefixes& builtInPrefixes() {
  static const Prefixes kPrefixes = {{"rdf", std::string(rdf::kNamespace)},
                                     {"rdfs", "http://www.w3.org/2000/01/rdf-schema#"},
                                     {"xsd", std::string(xsd::kNamespace)},
                                     {"owl", "http://www.w3.org/2002/07/owl#"},
                                     {"rdfp", std::string(kRdfpNamespace)}};
  return kPrefixes;
}

std::string_view prefixOf(std::string_view name) {
  return isBare(name) ? "" : name.substr(0, name.find(':'));
}

std::optional<Term> expanded(std::string_view name, const Prefixes& prefixes) {
  const auto found = prefixes.find(prefixOf(name));
  if (found == prefixes.end()) return std::nullopt;
  return Term::iri(found->second + std::string(localPartOf(name)));
}

Term parseValue(const std::string& name, const std::string& text, const Options& options) {
  return parseTerm({"--param " + name, text}, options);
}

Term checkedRowCount(const Reporter& reporter, Span span, const Term& value) {
  const std::string_view digits = value.view().escapedContent();
  int64_t count = -1;
  const bool isWhole = value.view().isLiteral() && value.view().datatype() == xsd::kInteger &&
                       std::from_chars(digits.begin(), digits.end(), count).ptr == digits.end();
  if (!isWhole || count < 0) {
    reporter.fail(
        span, fmt::format("{} counts rows, so it cannot be {}", reporter.quote(span), value.text()),
        "give it a whole number from 0 on, which fits in 63 bits");
  }
  return Term::integer(count);
}

void failOnParameter(const Reporter& reporter, Span span) {
  throw MissingParameter(
      {.message = fmt::format("the parameter {} has no value", reporter.quote(span)),
       .location = reporter.source().locate(span),
       .help = fmt::format("pass --param {}=TERM", reporter.text(span).substr(1))});
}

Names::Names(Reporter& reporter, const Options& options, Parameters parameters)
    : reporter_(reporter),
      options_(options),
      policy_(parameters),
      base_(options.baseIri),
      declared_(options.prefixes) {}

void Names::declarePrefix(const std::string& prefix, std::string iri, Span span) {
  declared_[prefix] = std::move(iri);
  declarations_[prefix] = span;
}

void Names::assumeAsIn(const Names& other) {
  open_.assumed.insert(other.open_.assumed.begin(), other.open_.assumed.end());
}

Prefixes Names::prefixes() const {
  Prefixes all = declared_;
  all.insert(builtInPrefixes().begin(), builtInPrefixes().end());
  all.insert(borrowed_.begin(), borrowed_.end());
  return all;
}

std::string Names::resolve(std::string_view reference) const {
  return base_.empty() ? std::string(reference) : resolveIri(base_, reference);
}

Term Names::iri(std::string_view absolute) {
  Term term = Term::iri(absolute);
  if (options_.postponement) open_.iris.insert(term);
  return term;
}

Term Names::expand(std::string_view name, Span span) {
  if (!canWait(name)) return expandNow(name, span);
  const std::string text = fmt::format("<{{{}:{}}}>", prefixOf(name), localPartOf(name));
  return leaveOpen({Term::fromText(text), std::string(name), span});
}

Term Names::expandNow(std::string_view name, Span span) {
  const std::string_view prefix = prefixOf(name);
  const Prefixes* origin = &declared_;
  if (!origin->contains(prefix) && options_.postponement)
    origin = &options_.postponement->likelyPrefixes;
  if (!origin->contains(prefix)) origin = &builtInPrefixes();
  if (!origin->contains(prefix)) origin = &customaryPrefixes();
  const auto found = origin->find(prefix);
  if (found == origin->end()) failOnPrefix(name, span);
  if (origin == &customaryPrefixes()) borrowed_.insert(*found);
  if (origin != &declared_) open_.assumed.insert(*found);
  return iri(found->second + std::string(localPartOf(name)));
}

Term Names::typed(std::string_view lexicalForm, std::string_view datatype, Span span) {
  if (!canWait(datatype))
    return Term::typed(lexicalForm, expandNow(datatype, span).view().content());
  const Term placeholder =
      parameterNamed(fmt::format("{}^^{}", Term::string(lexicalForm).text(), datatype));
  return leaveOpen({placeholder, std::string(datatype), span, std::string(lexicalForm)});
}

bool Names::isOpen(const Term& term) const {
  return isParameter(term) || placeholders_.contains(term);
}

/// The built-in prefixes do not wait: the languages themselves use their IRIs.
bool Names::canWait(std::string_view name) const {
  const std::string_view prefix = prefixOf(name);
  const std::optional<Postponement>& later = options_.postponement;
  return later && mayWait_ && !declared_.contains(prefix) && !builtInPrefixes().contains(prefix) &&
         !(later->assumesAllLikelyPrefixes && later->likelyPrefixes.contains(prefix));
}

Term Names::leaveOpen(OpenName name) {
  const auto [placeholder, isNew] = placeholders_.insert(name.placeholder);
  if (isNew) open_.names.push_back(std::move(name));
  return *placeholder;
}

void Names::failOnPrefix(std::string_view name, Span span) const {
  const std::string_view prefix = prefixOf(name);
  const std::string fixes =
      fmt::format("add `PREFIX {0}: <IRI>` or pass --prefix {0}:=IRI", prefix);
  if (isBare(name)) {
    reporter_.fail(span, fmt::format("{} needs the prefix `:`; {}", reporter_.quote(span), fixes));
  }
  const std::string message =
      fmt::format("the prefix `{}:` of {} is not declared", prefix, reporter_.quote(span));
  std::vector<std::string> known;
  for (const auto& [each, iri] : prefixes()) known.push_back(each);
  const auto close = nearMiss(prefix, known);
  if (!close) reporter_.fail(span, message, fixes);

  const std::string help = fmt::format("did you mean `{}:`? If not, {}", *close, fixes);
  const auto declared = declarations_.find(*close);
  if (declared == declarations_.end()) reporter_.fail(span, message, help);
  reporter_.fail(span, message, help, {declared->second, "declared here"});
}

Term Names::valueOf(const std::string& parameter) const {
  return parseValue(
      parameter, options_.parameters.at(parameter),
      {.baseIri = options_.baseIri, .prefixes = declared_, .allowsBareNames = allowsBareNames_});
}

std::optional<Term> Names::findParameter(const std::string& name, Span span) {
  const auto [entry, isNew] = mentioned_.try_emplace(name);
  if (!isNew) return entry->second;
  if (options_.parameters.contains(name)) {
    entry->second = valueOf(name);
  } else if (options_.postponement && options_.postponement->parameters.contains(name)) {
    entry->second = parameterNamed(name);
    open_.parameters.push_back({name, span, declared_, allowsBareNames_});
  }
  return entry->second;
}

Term Names::rowCount(const std::string& name, Span span) {
  const std::optional<Term> value = findParameter(name, span);
  if (!value && policy_ == Parameters::Required) failOnParameter(reporter_, span);
  if (!value) return parameterNamed(name);
  if (!isParameter(*value)) return checkedRowCount(reporter_, span, *value);
  std::ranges::find(open_.parameters, name, &OpenParameter::name)->isRowCount = true;
  return *value;
}

Term Names::parameter(Span span) {
  allowsBareNames_ = true;
  const std::string name(reporter_.text(span).substr(1));
  if (auto value = findParameter(name, span)) return *value;
  if (lent_) return lentAs(lent_->emplace(name, span).first->first);
  if (!options_.postponement && policy_ == Parameters::Required) failOnParameter(reporter_, span);
  open_.parameters.push_back({name, span, declared_, allowsBareNames_});
  return mentioned_[name].emplace(parameterNamed(name));
}

void Names::warnOfUnusedParameters() {
  std::set<std::string> given;
  if (options_.postponement) given = options_.postponement->parameters;
  for (const auto& [name, text] : options_.parameters) {
    if (!mentioned_.contains(name)) valueOf(name);  // A malformed one is an error all the same.
    given.insert(name);
  }
  for (const std::string& name : given) {
    if (mentioned_.contains(name)) continue;
    std::vector<std::string> known;
    known.reserve(mentioned_.size());
    for (const auto& [each, value] : mentioned_) known.push_back(each);
    reporter_.warn({.message = fmt::format("the query does not use the parameter `{}`", name),
                    .help = suggest(name, known)});
  }
}

OpenNames Names::openNames() const {
  OpenNames open = open_;
  open.source = reporter_.source();
  open.declared = declared_;
  return open;
}

}  // namespace trivium::frontend
