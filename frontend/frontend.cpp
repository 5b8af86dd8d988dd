#include "frontend/frontend.h"

#include "frontend/common/reading.h"
#include "frontend/rdfpath/lower.h"
#include "frontend/rdfpath/parse.h"
#include "frontend/sparql/check.h"
#include "frontend/sparql/lower.h"
#include "frontend/sparql/lower_update.h"
#include "frontend/sparql/parse.h"
#include "frontend/trial/lower.h"
#include "frontend/trial/parse.h"

namespace trivium::frontend {
namespace {

sparql::Request readSparql(Reading& reading) {
  sparql::Request request = sparql::parse(reading.reporter, reading.names);
  sparql::checkScopes(request, reading.reporter);
  if (const auto* query = std::get_if<sparql::RecursiveQuery>(&request)) {
    sparql::checkRecursion(*query, reading.reporter);
  }
  return request;
}

ir::Query readAndLower(Language language, Reading& reading, bool wantsTriples) {
  Reporter& reporter = reading.reporter;
  if (language == Language::Sparql) return sparql::lower(readSparql(reading), reporter);
  if (language == Language::Trial) {
    return trial::lower(trial::parse(reporter, reading.names), wantsTriples);
  }
  return rdfpath::lower(rdfpath::parse(reporter, reading.names), wantsTriples, reporter);
}

}  // namespace

Lowered lower(Language language, const Source& source, const Options& options) {
  Reading reading(source, options, Names::Parameters::Required);
  ir::Query query = readAndLower(language, reading, options.wantsTriples);
  reading.names.warnOfUnusedParameters();
  return {std::move(query), reading.names.prefixes(), reading.reporter.warnings()};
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
    case Language::Trial: trial::parse(reading.reporter, reading.names); break;
  }
  reading.names.warnOfUnusedParameters();
  return reading.reporter.warnings();
}

Term parseTerm(const Source& source, const Options& options) {
  Reading reading(source, options, Names::Parameters::Required);
  return sparql::parseTerm(reading.reporter, reading.names);
}

}  // namespace trivium::frontend
