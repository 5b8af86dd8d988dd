#include "driver/entail/data_facts.h"

#include <algorithm>

#include "driver/entail/graph_reader.h"
#include "support/parameter.h"

namespace trivium {

using ir::rdfs::kMostKnownTerms;
using ir::rdfs::KnownTerms;

DataFacts::DataFacts(const rt::Dataset& data, const ir::rdfs::GraphList& graphs)
    : dictionary_(data.dictionary()) {
  std::set<TripleSelection> selections;
  if (graphs.empty()) selections.insert({.inNamedGraphs = true});
  for (const std::optional<Term>& graph : graphs)
    selections.insert({graph.has_value(), graph && isParameter(*graph) ? std::nullopt : graph});
  for (const TripleSelection& selection : selections) {
    for (rt::Partition& partition : data.partitionsOf(selection))
      byPredicate_[partition.predicate].push_back(std::move(partition));
  }
}

DataFacts DataFacts::ofAllGraphs(const rt::Dataset& data) {
  return {data, {std::nullopt, parameterNamed("graph")}};
}

std::span<const rt::Partition> DataFacts::partitionsOf(const Term& predicate) const {
  const auto found = byPredicate_.find(idOf(predicate));
  if (found == byPredicate_.end()) return {};
  return found->second;
}

bool DataFacts::isPlain() const {
  const BuiltInIds ids(dictionary_);
  return std::ranges::none_of(ir::rdfs::builtIns().ofSchema, [&](const Term& predicate) {
    return std::ranges::any_of(partitionsOf(predicate), [&](const rt::Partition& each) {
      return ids.areConstrainedBy(each);
    });
  });
}

KnownTerms DataFacts::predicates() const {
  if (byPredicate_.size() > kMostKnownTerms) return std::nullopt;
  std::set<Term> terms;
  for (const auto& [predicate, partitions] : byPredicate_) terms.insert(termOf(predicate));
  return terms;
}

bool DataFacts::mayHave(const Term& predicate, const std::optional<Term>& object) const {
  const std::span<const rt::Partition> partitions = partitionsOf(predicate);
  if (!object) return !partitions.empty();
  return std::ranges::any_of(partitions, [id = idOf(*object)](const rt::Partition& each) {
    return each.rowsWith(rt::Side::Object, id) > 0;
  });
}

KnownTerms DataFacts::subjectsOf(const Term& predicate, const std::optional<Term>& object) const {
  const std::optional<rt::TermId> key = object ? std::optional(idOf(*object)) : std::nullopt;
  std::set<Term> terms;
  for (const rt::Partition& partition : partitionsOf(predicate)) {
    const uint64_t subjects = key ? partition.rowsWith(rt::Side::Object, *key)
                                  : partition.distinctKeys(rt::Side::Subject);
    if (std::max<uint64_t>(subjects, terms.size()) > kMostKnownTerms) return std::nullopt;
    for (const rt::Pair pair : partition.pairs(rt::Side::Object, key))
      terms.insert(termOf(pair.value));
  }
  return terms;
}

}  // namespace trivium
