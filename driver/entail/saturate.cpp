#include "driver/entail/saturate.h"

#include <algorithm>
#include <map>
#include <utility>

#include "driver/entail/derived_triples.h"
#include "driver/entail/graph_reader.h"
#include "driver/query/arguments.h"
#include "runtime/exec/execution.h"

namespace trivium {
namespace {

using ir::rdfs::Derivation;
using rt::Holds;
using rt::Side;
using rt::TermId;

class Saturator {
 public:
  Saturator(rt::Dataset& data, rt::ThreadPool& pool, const CodeForDerivation& codeFor,
            RunControl& control)
      : data_(data), pool_(pool), codeFor_(codeFor), control_(control), ids_(data.dictionary()) {}

  /// All schemas come first, as the rules for instances read them from the data.
  void run(const std::vector<TermId>& graphs) {
    for (const auto phase : {&Saturator::closeSchema, &Saturator::typeInstances}) {
      rt::Changes changes;
      for (const TermId name : graphs) {
        control_.throwIfCancelled();
        GraphReader graph(data_, ids_, name);
        (this->*phase)(graph, changes);
      }
      data_.apply(std::move(changes), pool_);
    }
  }

 private:
  void replace(const GraphReader& graph, TermId predicate, rt::Pairs pairs,
               rt::Changes& changes) const {
    replaceSaturated(data_, graph.keyOf(predicate, Holds::Saturated), std::move(pairs), changes);
  }

  void closeSchema(GraphReader& graph, rt::Changes& changes) {
    if (!graph.isPlain()) return deriveEverything(graph, changes);
    DerivedTriples derived(pool_);
    deriveSchema(graph, derived);
    for (const TermId predicate : ids_.ofSchema())
      replace(graph, predicate, derived.take(predicate), changes);
  }

  void typeInstances(GraphReader& graph, rt::Changes& changes) {
    if (graph.isPlain()) deriveInstances(graph, changes);
  }

  void deriveSchema(GraphReader& graph, DerivedTriples& derived) {
    bool hasSchema = false;
    for (const rt::Partition& each : graph.all(Holds::Stated)) {
      hasSchema |= ids_.isOfSchema(each.predicate);
      if (!ids_.has(each.predicate))
        derived.pairsOf(ids_.subPropertyOf).push({each.predicate, each.predicate});
    }
    if (hasSchema) return derive(Derivation::Schema, graph, derived);
    // Data may have a great many graphs without a schema, which should not cost a run each.
    TermId last = TermId::Unbound;
    for (const rt::Pair pair : graph.stated(ids_.type).pairs(Side::Object)) {
      if (std::exchange(last, pair.key) != pair.key && graph.isNode(pair.key))
        derived.pairsOf(ids_.subClassOf).push({pair.key, pair.key});
    }
  }

  void deriveInstances(GraphReader& graph, rt::Changes& changes) {
    DerivedTriples derived(pool_);
    for (const rt::Partition& stated : graph.all(Holds::Stated)) {
      const TermId predicate = stated.predicate;
      if (ids_.isOfSchema(predicate)) continue;
      const auto deriveIf = [&](bool applies, Derivation derivation) {
        if (applies) derive(derivation, graph, derived, predicate);
      };
      const auto links = [&](TermId constraint) {
        return graph.saturated(constraint).rowsWith(Side::Subject, predicate);
      };
      deriveIf(predicate == ids_.type && graph.stated(ids_.subClassOf).rows() > 0,
               Derivation::Superclasses);
      deriveIf(links(ids_.domain) > 0, Derivation::Domains);
      deriveIf(links(ids_.range) > 0, Derivation::Ranges);
      deriveIf(links(ids_.subPropertyOf) > 1, Derivation::Superproperties);
      if (!graph.isDerivable(predicate)) continue;
      const rt::Pairs pairs = stated.pairs(Side::Subject);
      derived.pairsOf(predicate).append(pairs.data(), pairs.size());
    }
    for (const TermId predicate : predicatesToReplace(graph, derived)) {
      if (!ids_.isOfSchema(predicate)) replace(graph, predicate, derived.take(predicate), changes);
    }
  }

  void deriveEverything(GraphReader& graph, rt::Changes& changes) {
    DerivedTriples derived(pool_);
    derive(Derivation::Everything, graph, derived);
    for (const TermId predicate : predicatesToReplace(graph, derived)) {
      rt::Pairs pairs = derived.take(predicate);
      if (!ids_.has(predicate) && pairs.size() == graph.stated(predicate).rows()) pairs = {};
      replace(graph, predicate, std::move(pairs), changes);
    }
  }

  static std::set<TermId> predicatesToReplace(const GraphReader& graph, DerivedTriples& derived) {
    std::set<TermId> predicates = derived.predicates();
    for (const rt::Partition& old : graph.all(Holds::Saturated)) predicates.insert(old.predicate);
    return predicates;
  }

  /// The rules for the stated triples of one predicate read the closed schema.
  void derive(Derivation derivation, const GraphReader& graph, DerivedTriples& derived,
              std::optional<TermId> predicate = std::nullopt) {
    Substitution arguments;
    rt::Dataset::ShowsSaturated showsSaturated;
    if (predicate) {
      arguments.emplace(ir::rdfs::derivationParameter(),
                        Term::fromText(std::string(data_.dictionary().text(*predicate))));
      showsSaturated = [this](TermId each) { return ids_.isOfSchema(each); };
    }
    const auto [manifest, code] = codeFor_(derivation);
    const rt::Manifest bound = withArguments(manifest, arguments);
    const auto view = data_.view(graph.name(), showsSaturated);
    const uint64_t before = control_.resultRows();
    const uint64_t after = rt::Execution(bound, code, *view, pool_, derived, control_).run();
    // They are no part of the query's result.
    control_.countResultRows(before - after);
  }

  rt::Dataset& data_;
  rt::ThreadPool& pool_;
  const CodeForDerivation& codeFor_;
  RunControl& control_;
  const BuiltInIds ids_;
};

}  // namespace

std::map<TermId, ChangesByPredicate> changesSinceSaturation(const rt::Dataset& data,
                                                            rt::ThreadPool& pool) {
  std::map<TermId, ChangesByPredicate> byGraph;
  const std::optional<rt::Dataset::Saturation>& last = data.lastSaturation();
  if (!last) {
    for (const rt::Partition& each :
         rt::partitionsBetween(data.layers(), rt::kGraphList, rt::kBeyondKeys))
      byGraph.try_emplace(each.graph);
    return byGraph;
  }
  for (auto& [key, change] : rt::Changes::netOf(last->since, pool)) {
    if (key != rt::kGraphList && !(change.added.empty() && change.removed.empty()))
      byGraph[key.graph].emplace(key.predicate, std::move(change));
  }
  return byGraph;
}

void replaceSaturated(const rt::Dataset& data, rt::PartitionKey key, rt::Pairs pairs,
                      rt::Changes& changes) {
  rt::Change& change = changes.of(key);
  change = {std::move(pairs), data.partitionAt(key).pairs(Side::Subject)};
  rt::cancelOut(change.added, change.removed);
}

void saturateAfresh(rt::Dataset& data, const std::vector<TermId>& graphs, rt::ThreadPool& pool,
                    const CodeForDerivation& codeFor, RunControl& control) {
  for (const Term& builtIn : ir::rdfs::builtIns().all) data.dictionary().intern(builtIn.text());
  Saturator(data, pool, codeFor, control).run(graphs);
}

void saturate(rt::Dataset& data, rt::ThreadPool& pool, const CodeForDerivation& codeFor,
              RunControl& control) {
  if (data.isSaturated()) return;
  std::vector<TermId> graphs;
  for (const auto& [graph, changes] : changesSinceSaturation(data, pool)) graphs.push_back(graph);
  data.noteUnsaturated();
  saturateAfresh(data, graphs, pool, codeFor, control);
  data.noteSaturated();
}

}  // namespace trivium
