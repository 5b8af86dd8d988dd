#include "frontend/frontend.h"

#include "frontend/common/names.h"
#include "frontend/rdfpath/lower.h"
#include "frontend/rdfpath/parse.h"
#include "frontend/sparql/check.h"
#include "frontend/sparql/lower.h"
#include "frontend/sparql/lower_update.h"
#include "frontend/sparql/parse.h"
#include "frontend/trial/lower.h"
#include "frontend/trial/parse.h"
#include "support/text.h"

namespace trivium::frontend {
namespace {

/// `source` without a byte order mark. Fails unless it is UTF-8.
Source decoded(Source source) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (source.text.starts_with(kByteOrderMark)) source.text.erase(0, kByteOrderMark.size());
  if (const auto offset = findMalformedUtf8(source.text)) {
    const bool isUtf16 = source.text.starts_with("\xFF\xFE") || source.text.starts_with("\xFE\xFF");
    Reporter(source).fail({*offset, 1},
                          isUtf16 ? "the query is in UTF-16, not UTF-8" : "malformed UTF-8",
                          "save the query in the encoding UTF-8");
  }
  return source;
}

/// One text on its way through a front end.
struct Reading {
  Reading(const Source& written, const Options& options, Names::Parameters parameters)
      : source(decoded(written)), reporter(source), names(reporter, options, parameters) {}

  Source source;
  Reporter reporter;
  Names names;
};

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
