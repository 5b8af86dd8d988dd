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
  if (options.schemaFile) result.schemaFile = &*options.schemaFile;
  return result;
}

frontend::KeptLookUp keptRelationsOf(const rt::Dataset& data) {
  return [&data](const std::string& name) {
    const auto exists = [&](const Term& graph) {
      const rt::TermId id = data.dictionary().find(graph.text());
      return id != rt::TermId::Unbound && data.hasGraph(id);
    };
    const frontend::KeptGraphs graphs(name);
    if (!exists(graphs.triples)) return frontend::Kept::No;
    return exists(graphs.provenance) ? frontend::Kept::WithProvenance : frontend::Kept::Triples;
  };
}

frontend::Lowered translate(const Source& source, const QueryOptions& options,
                            const Prefixes& ofData, const frontend::KeptLookUp& kept) {
  frontend::Options known = frontEndOptions(options, ofData);
  known.keptRelation = kept;
  return frontend::lower(languageOf(source, options), source, known);
}

QueryOptions withKeptRules(QueryOptions options, const rt::Dataset& data) {
  if (options.entailment.value_or(Entailment::None) == Entailment::None) return options;
  const std::vector<RuleText> kept = inferenceOf(*data.keptRules()).rules;
  options.rules.insert(options.rules.begin(), kept.begin(), kept.end());
  return options;
}

frontend::Lowered translateFor(const rt::Dataset& data, const Source& source, QueryOptions& options,
                               std::map<std::string, frontend::Kept>* asked) {
  const auto lookUp = [&](const std::string& name) {
    const frontend::Kept kept = keptRelationsOf(data)(name);
    if (asked) asked->emplace(name, kept);
    return kept;
  };
  frontend::Lowered lowered =
      translate(source, withKeptRules(options, data), data.prefixes(), lookUp);
  options.entailment = requestedEntailment(options, source, lowered, *data.keptRules());
  return lowered;
}

frontend::Lowered translateForLater(const Source& source, const QueryOptions& options,
                                    const frontend::Postponement& postponement,
                                    const rt::Dataset& sample) {
  frontend::Options known = frontEndOptions(options, {});
  known.postponement = postponement;
  known.keptRelation = keptRelationsOf(sample);
  return frontend::lower(languageOf(source, options), source, known);
}

frontend::LoweredUpdate translateUpdate(const Source& source, const QueryOptions& options,
                                        const rt::Dataset& data) {
  // Whatever its file is called, as a script may have had nothing to change.
  if (source.text.find_first_not_of(" \t\r\n") == std::string::npos) return {};
  frontend::Options known = frontEndOptions(withKeptRules(options, data), data.prefixes());
  known.keptRelation = keptRelationsOf(data);
  return frontend::lowerUpdate(languageOf(source, options), source, known);
}

std::vector<Diagnostic> check(const Source& source, const QueryOptions& options) {
  const frontend::Options known = frontEndOptions(options, {});
  return blaming<QueryError>(
      [&] { return frontend::check(languageOf(source, options), source, known); });
}

}  // namespace trivium
