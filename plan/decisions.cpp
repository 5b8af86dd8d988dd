#include "plan/decisions.h"

namespace trivium::plan::choice {

bool isOfPairs(const Relations& relations, ResourceId id) {
  const auto* gains = std::get_if<resource::Delta>(&relations[id].storage.kind);
  return relations[gains ? gains->growing : id].storage.is<resource::Pairs>();
}

bool isKeyed(const Relations& relations, ResourceId id) {
  return isOfPairs(relations, id) || relations[id].storage.is<resource::Growing>();
}

resource::Triples triplesOf(const TripleSelection& selection, const std::vector<uint32_t>& order) {
  const std::vector<Position> open = openPositions(selection);
  resource::Triples triples{selection};
  for (const uint32_t column : order) triples.order.push_back(open[column]);
  return triples;
}

std::vector<Position> openPositions(const TripleSelection& selection) {
  std::vector<Position> open = {Position::Subject, Position::Object};
  if (!selection.predicate) open.push_back(Position::Predicate);
  if (selection.inNamedGraphs && !selection.graph) open.push_back(Position::Graph);
  return open;
}

}  // namespace trivium::plan::choice
