#include "tools/serve/description.h"

#include <fmt/core.h>

#include "trivium/query.h"

namespace trivium::serve {

void describeService(const std::string& url, bool allowsUpdate, const QueryOptions& options,
                     const WriteOptions& writing) {
  const Entailment entailment = options.entailment.value_or(Entailment::None);
  const std::string regime =
      entailment == Entailment::None
          ? ""
          : fmt::format("; sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/{}>",
                        entailment == Entailment::Owl2Rl ? "OWL-RDF-Based" : "RDFS");
  const std::string text = fmt::format(
      R"(PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
         PREFIX formats: <http://www.w3.org/ns/formats/>
         CONSTRUCT {{
           [] a sd:Service ; sd:endpoint ?url ; sd:supportedLanguage sd:SPARQL11Query {} {} {} ;
              sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML,
                formats:SPARQL_Results_CSV, formats:SPARQL_Results_TSV, formats:Turtle,
                formats:N-Triples, formats:N-Quads, formats:RDF_XML
         }} {{}})",
      allowsUpdate ? ", sd:SPARQL11Update" : "",
      options.network.origins.empty() ? "" : "; sd:feature sd:BasicFederatedQuery", regime);
  Query(Database({}, 1), {"<description>", text}).bind("url", Term::iri(url)).run(writing);
}

}  // namespace trivium::serve
