#include "frontend/common/names.h"

namespace trivium::frontend {

const Prefixes& customaryPrefixes() {
  static const Prefixes kPrefixes = {
      {"bd", "http://www.bigdata.com/rdf#"},
      {"cc", "http://creativecommons.org/ns#"},
      {"dct", "http://purl.org/dc/terms/"},
      {"fn", "http://www.w3.org/2005/xpath-functions#"},
      {"gas", "http://www.bigdata.com/rdf/gas#"},
      {"geo", "http://www.opengis.net/ont/geosparql#"},
      {"geof", "http://www.opengis.net/def/function/geosparql/"},
      {"hint", "http://www.bigdata.com/queryHints#"},
      {"math", "http://www.w3.org/2005/xpath-functions/math#"},
      {"mediawiki", "https://www.mediawiki.org/ontology#"},
      {"mwapi", "https://www.mediawiki.org/ontology#API/"},
      {"ontolex", "http://www.w3.org/ns/lemon/ontolex#"},
      {"p", "http://www.wikidata.org/prop/"},
      {"pq", "http://www.wikidata.org/prop/qualifier/"},
      {"pqn", "http://www.wikidata.org/prop/qualifier/value-normalized/"},
      {"pqv", "http://www.wikidata.org/prop/qualifier/value/"},
      {"pr", "http://www.wikidata.org/prop/reference/"},
      {"prn", "http://www.wikidata.org/prop/reference/value-normalized/"},
      {"prov", "http://www.w3.org/ns/prov#"},
      {"prv", "http://www.wikidata.org/prop/reference/value/"},
      {"ps", "http://www.wikidata.org/prop/statement/"},
      {"psn", "http://www.wikidata.org/prop/statement/value-normalized/"},
      {"psv", "http://www.wikidata.org/prop/statement/value/"},
      {"schema", "http://schema.org/"},
      {"skos", "http://www.w3.org/2004/02/skos/core#"},
      {"wd", "http://www.wikidata.org/entity/"},
      {"wdata", "http://www.wikidata.org/wiki/Special:EntityData/"},
      {"wdno", "http://www.wikidata.org/prop/novalue/"},
      {"wdref", "http://www.wikidata.org/reference/"},
      {"wds", "http://www.wikidata.org/entity/statement/"},
      {"wdsubgraph", "https://query.wikidata.org/subgraph/"},
      {"wdt", "http://www.wikidata.org/prop/direct/"},
      {"wdtn", "http://www.wikidata.org/prop/direct-normalized/"},
      {"wdv", "http://www.wikidata.org/value/"},
      {"wikibase", "http://wikiba.se/ontology#"},
  };
  return kPrefixes;
}

}  // namespace trivium::frontend
