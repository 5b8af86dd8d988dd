#include "driver/query/translate.h"

#include "driver/entail/kept/rule_sets.h"
#include "driver/entail/technique.h"
#include "driver/results/rdf_formats.h"
#include "driver/typed_errors.h"
#include "runtime/values/regex/regex.h"
#include "support/iri.h"
#include "trivium/editing/dialects.h"
#include "trivium/query.h"

namespace trivium {
namespace {

Language languageOf(const Source& source, const QueryOptions& options) {
  return dialectOf(source.text, options.language).language;
}

}  // namespace

frontend::Options frontEndOptions(const QueryOptions& options, const Prefixes& ofData) {
  frontend::Options result{options.baseIri, options.prefixes, options.parameters,
                           wantsTriples(options.format)};
  result.prefixes.insert(ofData.begin(), ofData.end());
  result.relations = options.relations.get();
  result.isFromFile = options.isFromFile;
  result.cubePlan = options.cubePlan;
  result.services = options.services;
  result.dataset = options.dataset;
  result.faultOfPattern = rt::faultOfPattern;
  result.rules = options.rules;
  result.mayImport = options.mayImport;
  for (const std::string& iri : options.defaultGraphs) {
    if (!isAbsoluteIri(iri))
      throw UsageError({.message = "the graph name `" + iri + "` is not an absolute IRI",
                        .help = "write it in full, as in `http://example.org/graph`"});
    result.defaultGraphs.insert(Term::iri(iri));
  }
  result.mergesAllGraphs = options.mergesAllGraphs;
  result.values = options.values.get();
  return result;
}

frontend::Lowered translate(const Source& source, const QueryOptions& options,
                            const Prefixes& ofData) {
  return frontend::lower(languageOf(source, options), source, frontEndOptions(options, ofData));
}

QueryOptions withKeptRules(QueryOptions options, const rt::Dataset& data) {
  if (options.entailment.value_or(Entailment::None) == Entailment::None) return options;
  const std::vector<RuleText> kept = inferenceOf(*data.keptRules()).rules;
  options.rules.insert(options.rules.begin(), kept.begin(), kept.end());
  return options;
}

frontend::Lowered translateFor(const rt::Dataset& data, const Source& source,
                               QueryOptions& options) {
  frontend::Lowered lowered = translate(source, withKeptRules(options, data), data.prefixes());
  options.entailment = requestedEntailment(options, source, lowered, *data.keptRules());
  return lowered;
}

frontend::Lowered translateForLater(const Source& source, const QueryOptions& options,
                                    const frontend::Postponement& postponement) {
  frontend::Options known = frontEndOptions(options, {});
  known.postponement = postponement;
  return frontend::lower(languageOf(source, options), source, known);
}

frontend::LoweredUpdate translateUpdate(const Source& source, const QueryOptions& options,
                                        const Prefixes& ofData) {
  // Whatever its file is called, as a script may have had nothing to change.
  if (source.text.find_first_not_of(" \t\r\n") == std::string::npos) return {};
  return frontend::lowerUpdate(source, frontEndOptions(options, ofData));
}

std::vector<Diagnostic> check(const Source& source, const QueryOptions& options) {
  const frontend::Options known = frontEndOptions(options, {});
  return blaming<QueryError>(
      [&] { return frontend::check(languageOf(source, options), source, known); });
}

}  // namespace trivium
