#include "driver/translate.h"

#include "driver/rdf_formats.h"
#include "driver/typed_errors.h"
#include "trivium/query.h"

namespace trivium {
namespace {

frontend::Language frontEndFor(const Source& source, const QueryOptions& options) {
  if (!options.language) return frontend::detectLanguage(source.text);
  switch (*options.language) {
    case Language::RdfPath: return frontend::Language::RdfPath;
    case Language::Trial: return frontend::Language::Trial;
    case Language::Sparqal: return frontend::Language::Sparqal;
    case Language::Cube: return frontend::Language::Cube;
    default: return frontend::Language::Sparql;
  }
}

frontend::CubePlan frontEndPlan(CubePlan plan) {
  if (plan == CubePlan::Auto) return frontend::CubePlan::Auto;
  return plan == CubePlan::Rewrite ? frontend::CubePlan::Rewrite : frontend::CubePlan::Materialize;
}

frontend::Lowered lower(const Source& source, const QueryOptions& options,
                        const frontend::Options& known) {
  return options.language == Language::Ir
             ? frontend::lowerIr(source, known)
             : frontend::lower(frontEndFor(source, options), source, known);
}

}  // namespace

frontend::Options frontEndOptions(const QueryOptions& options, const Prefixes& ofData) {
  frontend::Options result{options.baseIri, options.prefixes, options.parameters,
                           wantsTriples(options.format)};
  result.prefixes.insert(ofData.begin(), ofData.end());
  result.relations = options.relations.get();
  result.isFromFile = options.isFromFile;
  result.cubePlan = frontEndPlan(options.cubePlan);
  result.services = options.services;
  result.dataset = options.dataset;
  return result;
}

frontend::Lowered translate(const Source& source, const QueryOptions& options,
                            const Prefixes& ofData) {
  return lower(source, options, frontEndOptions(options, ofData));
}

frontend::Lowered translateForLater(const Source& source, const QueryOptions& options,
                                    const frontend::Postponement& postponement) {
  frontend::Options known = frontEndOptions(options, {});
  known.postponement = postponement;
  return lower(source, options, known);
}

rt::ResultShape shapeOf(ir::ResultForm form) {
  if (form == ir::ResultForm::Solutions) return rt::ResultShape::Solutions;
  return form == ir::ResultForm::Boolean ? rt::ResultShape::Boolean : rt::ResultShape::Triples;
}

frontend::LoweredUpdate translateUpdate(const Source& source, const QueryOptions& options,
                                        const Prefixes& ofData) {
  // Whatever its file is called, as a script may have had nothing to change.
  if (source.text.find_first_not_of(" \t\r\n") == std::string::npos) return {};
  return frontend::lowerUpdate(source, frontEndOptions(options, ofData));
}

std::vector<Diagnostic> check(const Source& source, const QueryOptions& options) {
  const frontend::Options known = frontEndOptions(options, {});
  return blaming<QueryError>([&] {
    return options.language == Language::Ir
               ? frontend::checkIr(source, known)
               : frontend::check(frontEndFor(source, options), source, known);
  });
}

}  // namespace trivium
