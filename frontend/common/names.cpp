#include "frontend/common/names.h"

#include <fmt/core.h>

#include "support/iri.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::frontend {

Names::Names(Reporter& reporter, const Options& options, Parameters parameters)
    : reporter_(reporter),
      parameters_(options.parameters),
      policy_(parameters),
      base_(options.baseIri),
      prefixes_(options.prefixes) {
  prefixes_.emplace("rdf", rdf::kNamespace);
  prefixes_.emplace("rdfs", "http://www.w3.org/2000/01/rdf-schema#");
  prefixes_.emplace("xsd", xsd::kNamespace);
  prefixes_.emplace("owl", "http://www.w3.org/2002/07/owl#");
  prefixes_.emplace("rdfp", kRdfpNamespace);
}

void Names::declarePrefix(const std::string& prefix, std::string iri, Span span) {
  prefixes_[prefix] = std::move(iri);
  declarations_[prefix] = span;
}

std::string Names::resolve(std::string_view reference) const {
  return base_.empty() ? std::string(reference) : resolveIri(base_, reference);
}

Term Names::expand(std::string_view name, Span span) const {
  const size_t colon = name.find(':');
  const bool isBare = colon == std::string_view::npos;
  const std::string_view prefix = isBare ? "" : name.substr(0, colon);
  const auto found = prefixes_.find(prefix);
  if (found == prefixes_.end()) failOnPrefix(prefix, isBare, span);
  return Term::iri(found->second + std::string(isBare ? name : name.substr(colon + 1)));
}

void Names::failOnPrefix(std::string_view prefix, bool isBare, Span span) const {
  const std::string fixes =
      fmt::format("add `PREFIX {0}: <IRI>` or pass --prefix {0}:=IRI", prefix);
  if (isBare) {
    reporter_.fail(span, fmt::format("{} needs the prefix `:`; {}", reporter_.quote(span), fixes));
  }
  const std::string message =
      fmt::format("the prefix `{}:` of {} is not declared", prefix, reporter_.quote(span));
  std::vector<std::string> known;
  for (const auto& [name, iri] : prefixes_) known.push_back(name);
  const auto close = nearMiss(prefix, known);
  if (!close) reporter_.fail(span, message, fixes);

  const std::string help = fmt::format("did you mean `{}:`? If not, {}", *close, fixes);
  const auto declared = declarations_.find(*close);
  if (declared == declarations_.end()) reporter_.fail(span, message, help);
  reporter_.fail(span, message, help, {declared->second, "declared here"});
}

std::optional<Term> Names::findParameter(const std::string& name) {
  if (parameters_.empty()) return std::nullopt;
  mentioned_.insert(name);
  const auto found = parameters_.find(name);
  return found == parameters_.end() ? std::nullopt : std::optional(found->second);
}

Term Names::parameter(Span span) {
  const std::string name(reporter_.text(span).substr(1));
  if (auto value = findParameter(name)) return *value;
  if (policy_ == Parameters::MayBeMissing) return Term::iri("urn:trivium:parameter:" + name);
  reporter_.fail(span, fmt::format("the parameter `${}` has no value", name),
                 fmt::format("pass --param {}=TERM", name));
}

void Names::warnOfUnusedParameters() {
  for (const auto& [name, value] : parameters_) {
    if (mentioned_.contains(name)) continue;
    reporter_.warn({.message = fmt::format("the query does not use the parameter `{}`", name),
                    .help = suggest(name, {mentioned_.begin(), mentioned_.end()})});
  }
}

}  // namespace trivium::frontend
