#include "driver/entail/rederivation.h"

#include <algorithm>

namespace trivium {
namespace {

using rt::Pair;
using rt::Side;
using rt::TermId;

bool isAt(GraphReader& graph, Side side, TermId predicate, TermId term) {
  return graph.stated(predicate).rowsWith(side, term) > 0;
}

bool hasType(GraphReader& graph, TermId node, TermId kind) {
  const BuiltInIds& ids = graph.ids();
  const auto liesBelow = [&](Pair stated) {
    return stated.value == kind || graph.saturated(ids.subClassOf).contains({stated.value, kind});
  };
  const auto followsFrom = [&](TermId constraint, Side side) {
    return std::ranges::any_of(graph.linked(constraint, Side::Object, kind),
                               [&](TermId property) { return isAt(graph, side, property, node); });
  };
  return std::ranges::any_of(graph.stated(ids.type).pairs(Side::Subject, node), liesBelow) ||
         followsFrom(ids.domain, Side::Subject) || followsFrom(ids.range, Side::Object);
}

bool isClass(GraphReader& graph, TermId term) {
  const BuiltInIds& ids = graph.ids();
  return isAt(graph, Side::Subject, ids.subClassOf, term) ||
         std::ranges::any_of(std::array{ids.type, ids.subClassOf, ids.domain, ids.range},
                             [&](TermId each) { return isAt(graph, Side::Object, each, term); });
}

bool isProperty(GraphReader& graph, TermId term) {
  const BuiltInIds& ids = graph.ids();
  return graph.stated(term).rows() > 0 || isAt(graph, Side::Object, ids.subPropertyOf, term) ||
         std::ranges::any_of(std::array{ids.subPropertyOf, ids.domain, ids.range},
                             [&](TermId each) { return isAt(graph, Side::Subject, each, term); });
}

/// Of the schema triples, only reflexive ones are ever suspected.
bool isEntailed(GraphReader& graph, TermId predicate, Pair pair) {
  const BuiltInIds& ids = graph.ids();
  if (predicate == ids.type) return hasType(graph, pair.key, pair.value);
  if (predicate == ids.subClassOf) return isClass(graph, pair.key);
  if (predicate == ids.subPropertyOf) return isProperty(graph, pair.key);
  const auto states = [&](TermId property) { return graph.stated(property).contains(pair); };
  return states(predicate) ||
         std::ranges::any_of(graph.linked(ids.subPropertyOf, Side::Object, predicate), states);
}

}  // namespace

void Rederivation::suspect(TermId subject, TermId predicate, TermId object) {
  ++count_;
  suspects_[predicate].push({subject, object});
}

void Rederivation::suspectConsequences(GraphReader& graph, TermId predicate,
                                       const rt::Pairs& triples) {
  const BuiltInIds& ids = graph.ids();
  std::vector<TermId> above = graph.linked(ids.subPropertyOf, Side::Subject, predicate);
  std::erase_if(above, [&](TermId each) { return each == predicate || !graph.isIri(each); });
  const std::vector<TermId> domains = graph.linked(ids.domain, Side::Subject, predicate);
  const std::vector<TermId> ranges = graph.linked(ids.range, Side::Subject, predicate);
  if (predicate != ids.type) suspect(predicate, ids.subPropertyOf, predicate);

  for (const auto [subject, object] : triples) {
    if (hasGivenUp()) return;
    suspect(subject, predicate, object);
    for (const TermId property : above) suspect(subject, property, object);
    for (const TermId kind : domains) suspect(subject, ids.type, kind);
    if (graph.isLiteral(object)) continue;
    for (const TermId kind : ranges) suspect(object, ids.type, kind);
    if (predicate != ids.type) continue;
    suspect(object, ids.subClassOf, object);
    for (const TermId kind : graph.linked(ids.subClassOf, Side::Subject, object))
      suspect(subject, ids.type, kind);
  }
}

void Rederivation::suspectUses(GraphReader& graph, TermId predicate, const rt::Pairs& links) {
  const BuiltInIds& ids = graph.ids();
  const bool isOfClasses = predicate == ids.subClassOf;
  for (const auto [below, above] : links) {
    const bool isOfProperties = predicate == ids.subPropertyOf;
    if ((isOfClasses || isOfProperties) && below == above) continue;
    if (isOfProperties && !graph.isIri(above)) continue;
    // Its stated triples are copied now, and not by some later update that should be small.
    if (isOfProperties) suspects_.try_emplace(above);

    const rt::Partition& uses = graph.stated(isOfClasses ? ids.type : below);
    count_ += isOfClasses ? uses.rowsWith(Side::Object, below) : uses.rows();
    if (hasGivenUp()) return;
    if (isOfProperties) {
      const rt::Pairs pairs = uses.pairs(Side::Subject);
      suspects_[above].append(pairs.data(), pairs.size());
      continue;
    }
    for (const Pair use :
         isOfClasses ? uses.pairs(Side::Object, below) : uses.pairs(Side::Subject)) {
      const TermId node = predicate == ids.domain ? use.key : use.value;
      if (!graph.isLiteral(node)) suspects_[ids.type].push({node, above});
    }
  }
}

void Rederivation::settle(GraphReader& graph, rt::Changes& changes) {
  for (auto& [predicate, pairs] : suspects_) {
    const bool isNew = graph.saturated(predicate).rows() == 0;
    if (isNew && !graph.isDerivable(predicate)) continue;
    rt::Change& change = changes.of(graph.keyOf(predicate, rt::Holds::Saturated));
    if (isNew) change.added = graph.stated(predicate).pairs(Side::Subject);
    rt::sortAsSet(pairs);
    for (const Pair pair : pairs)
      (isEntailed(graph, predicate, pair) ? change.added : change.removed).push(pair);
  }
}

}  // namespace trivium
