#include "driver/translate.h"

#include "driver/query.h"
#include "frontend/trial/relations.h"
#include "ir/parse.h"
#include "runtime/write/writer.h"

namespace trivium {
namespace {

frontend::Language frontEndFor(const Source& source, const QueryOptions& options) {
  if (!options.language) return frontend::detectLanguage(source.text);
  if (options.language == Language::Sparql) return frontend::Language::Sparql;
  return options.language == Language::RdfPath ? frontend::Language::RdfPath
                                               : frontend::Language::Trial;
}

}  // namespace

frontend::Options frontEndOptions(const QueryOptions& options, const Prefixes& ofData) {
  frontend::Options result{options.baseIri, options.prefixes};
  result.prefixes.insert(ofData.begin(), ofData.end());
  for (const auto& [name, text] : options.parameters) {
    result.parameters.emplace(name, frontend::parseTerm({"--param " + name, text}, result));
  }
  const std::optional<rt::Format> format = rt::formatNamed(options.format);
  result.wantsTriples = format && rt::isRdfFormat(*format);
  return result;
}

frontend::Lowered translate(const Source& source, const QueryOptions& options,
                            const Prefixes& ofData) {
  const frontend::Options known = frontEndOptions(options, ofData);
  if (options.language == Language::Trial && options.relations)
    return frontend::trial::lowerAfter(*options.relations, source, known);
  if (options.language != Language::Ir)
    return frontend::lower(frontEndFor(source, options), source, known);
  if (!options.parameters.empty())
    throw Error({.message = "the IR takes no parameters"}, Failure::Usage);
  return {ir::parse(source), known.prefixes};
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
  if (options.language == Language::Ir) return translate(source, options, {}).warnings;
  return frontend::check(frontEndFor(source, options), source, frontEndOptions(options, {}));
}

}  // namespace trivium
