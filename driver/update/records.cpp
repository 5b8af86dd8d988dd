#include "driver/update/records.h"

#include "driver/database/data_counts.h"

namespace trivium {

ChangeRecord recordOf(rt::Tally& tally, const rt::Dictionary& terms) {
  const auto termOf = [&](rt::TermId id) { return Term::fromText(std::string(terms.text(id))); };
  ChangeRecord record;
  for (const auto& [key, change] : tally.net()) {
    const auto note = [&](const rt::Pairs& pairs, std::vector<ChangeRecord::Quad>& quads,
                          std::vector<Term>& graphs) {
      for (const auto [subject, object] : pairs) {
        if (key == rt::kGraphList) {
          graphs.push_back(termOf(subject));
          continue;
        }
        quads.push_back({termOf(subject), termOf(key.predicate), termOf(object)});
        if (key.graph != rt::TermId::Unbound) quads.back().graph = termOf(key.graph);
      }
    };
    note(change.added, record.added, record.createdGraphs);
    note(change.removed, record.removed, record.droppedGraphs);
  }
  return record;
}

rt::Changes reverseOf(const ChangeRecord& record, rt::Dataset& data) {
  const auto idOf = [&](const Term& term) { return data.dictionary().intern(term.text()); };
  const auto quadOf = [&](const ChangeRecord::Quad& quad) {
    return rt::Quad{idOf(quad.subject), idOf(quad.predicate), idOf(quad.object),
                    quad.graph ? idOf(*quad.graph) : rt::TermId::Unbound};
  };
  rt::Changes changes;
  for (const ChangeRecord::Quad& quad : record.added) changes.remove(quadOf(quad));
  changes.trimTo(data.layers());
  std::map<rt::TermId, uint64_t> removedFrom;
  for (const auto& [key, change] : changes) removedFrom[key.graph] += change.removed.size();
  for (const Term& name : record.createdGraphs) {
    if (triplesIn(data.partitionsOf({true, name})) == removedFrom[idOf(name)])
      changes.dropGraph(idOf(name));
  }
  for (const ChangeRecord::Quad& quad : record.removed) changes.add(quadOf(quad));
  for (const Term& name : record.droppedGraphs) changes.createGraph(idOf(name));
  return changes;
}

}  // namespace trivium
