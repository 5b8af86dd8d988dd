#include "trivium/names.h"

namespace trivium {

Names<Entailment> entailmentNames() {
  return {{"none", Entailment::None},
          {"rdfs", Entailment::Rdfs},
          {"rdfs-saturate", Entailment::RdfsSaturate},
          {"rdfs-reformulate", Entailment::RdfsReformulate},
          {"owl2-rl", Entailment::Owl2Rl}};
}

Names<Stage> stageNames() {
  return {{"ir", Stage::Ir},     {"optimized", Stage::Optimized}, {"decisions", Stage::Decisions},
          {"plan", Stage::Plan}, {"llvm", Stage::Llvm},           {"asm", Stage::Asm},
          {"sql", Stage::Sql}};
}

Names<ExplainFormat> explainFormatNames() {
  return {
      {"text", ExplainFormat::Text}, {"json", ExplainFormat::Json}, {"dot", ExplainFormat::Dot}};
}

std::vector<std::string> resultFormatNames() {
  return {"table", "tsv", "csv", "json", "xml", "ttl", "nt", "nq", "rdf", "jsonld", "dot"};
}

}  // namespace trivium
