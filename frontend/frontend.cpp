#include "frontend/frontend.h"

#include "frontend/common/reading.h"
#include "frontend/cube/lower.h"
#include "frontend/cube/parse.h"
#include "frontend/rdfpath/lower.h"
#include "frontend/rdfpath/parse.h"
#include "frontend/sparqal/lower.h"
#include "frontend/sparqal/parse.h"
#include "frontend/sparql/check/check.h"
#include "frontend/sparql/given_dataset.h"
#include "frontend/sparql/lower/lower.h"
#include "frontend/sparql/lower/lower_update.h"
#include "frontend/sparql/syntax/parse.h"
#include "frontend/trial/lower.h"
#include "frontend/trial/parse.h"
#include "ir/rename.h"
#include "ir/terms.h"
#include "ir/text/parse.h"

namespace trivium::frontend {
namespace {

sparql::Request readSparql(Reading& reading) {
  sparql::Request request = sparql::parse(reading.reporter, reading.names);
  if (const auto& dataset = reading.names.options().dataset)
    sparql::useDataset(request, *dataset, reading.reporter);
  sparql::checkScopes(request, reading.reporter);
  if (const auto* query = std::get_if<sparql::RecursiveQuery>(&request)) {
    sparql::checkRecursion(*query, reading.reporter);
  }
  return request;
}

ir::Query readAndLower(Language language, Reading& reading, const Options& options) {
  Reporter& reporter = reading.reporter;
  if (language == Language::Sparql) return sparql::lower(readSparql(reading), reporter);
  if (options.dataset) reporter.fail({}, "only a SPARQL query can be given a dataset");
  if (language == Language::Sparqal)
    return sparqal::lower(sparqal::parse(reporter, reading.names), reporter);
  if (language == Language::Cube)
    return cube::lower(cube::parse(reading, options), options.cubePlan, reporter);
  if (language == Language::Trial) {
    return trial::lower(trial::parse(reporter, reading.names, options.relations),
                        options.wantsTriples);
  }
  return rdfpath::lower(rdfpath::parse(reporter, reading.names), options.wantsTriples, reporter);
}

Lowered readIr(const Source& source, const Options& options, Names::Parameters parameters) {
  Reading reading(source, options, parameters);
  ir::Query query = ir::withFreshNames(ir::parse(reading.source));
  Substitution arguments;
  for (const Term& term : ir::termsOf(query.plan)) {
    if (!isParameter(term)) continue;
    const Span span{reading.source.text.find(term.text()), term.text().size()};
    arguments.emplace(term, reading.names.parameter(span));
  }
  Lowered lowered = reading.finish(std::move(query));
  lowered.arguments = std::move(arguments);
  return lowered;
}

}  // namespace

Lowered lower(Language language, const Source& source, const Options& options) {
  if (language == Language::Ir) return readIr(source, options, Names::Parameters::Required);
  Reading reading(source, options, Names::Parameters::Required);
  Lowered lowered = reading.finish(readAndLower(language, reading, options));
  lowered.prefersEntailment = language == Language::Cube;
  return lowered;
}

LoweredUpdate lowerUpdate(const Source& source, const Options& options) {
  Reading reading(source, options, Names::Parameters::Required);
  LoweredUpdate update = sparql::lowerUpdate(readSparql(reading), reading.reporter);
  reading.names.warnOfUnusedParameters();
  update.warnings = reading.reporter.warnings();
  return update;
}

std::vector<Diagnostic> check(Language language, const Source& source, const Options& options) {
  Reading reading(source, options, Names::Parameters::MayBeMissing);
  switch (language) {
    case Language::Sparql: readSparql(reading); break;
    case Language::RdfPath: rdfpath::parse(reading.reporter, reading.names); break;
    case Language::Trial: trial::parse(reading.reporter, reading.names, options.relations); break;
    case Language::Sparqal: sparqal::parse(reading.reporter, reading.names); break;
    case Language::Cube: cube::parse(reading, options); break;
    case Language::Ir: return readIr(source, options, Names::Parameters::MayBeMissing).warnings;
  }
  reading.names.warnOfUnusedParameters();
  return reading.reporter.warnings();
}

}  // namespace trivium::frontend
