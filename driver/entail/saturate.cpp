#include "driver/entail/saturate.h"

#include <algorithm>
#include <map>
#include <utility>

#include "driver/database/data_counts.h"
#include "driver/entail/derived_triples.h"
#include "driver/entail/rederivation.h"
#include "driver/query/arguments.h"
#include "runtime/exec/execution.h"

namespace trivium {
namespace {

using ir::rdfs::Derivation;
using rt::Holds;
using rt::Side;
using rt::TermId;

/// Looking for one suspect costs about as much as saturating this many triples.
constexpr uint64_t kTriplesPerSuspect = 16;
/// And so many cost less than compiling the rules.
constexpr uint64_t kSuspectsAlwaysTaken = 8192;

/// What is to be done for one graph.
struct Task {
  /// To its stated triples, by predicate.
  std::map<TermId, rt::Change> changes;
  /// Absent if it is saturated afresh.
  std::optional<Rederivation> rederivation;
  bool isPlain = true;
  bool changesSchema = false;
};

std::map<TermId, Task> tasksFor(const rt::Dataset& data, rt::ThreadPool& pool) {
  std::map<TermId, Task> tasks;
  if (!data.sinceSaturation()) {
    for (const rt::Partition& each :
         rt::partitionsBetween(data.layers(), rt::kGraphList, rt::kBeyondKeys))
      tasks.try_emplace(each.graph);
    return tasks;
  }
  for (auto& [key, change] : rt::Changes::netOf(*data.sinceSaturation(), pool)) {
    if (key != rt::kGraphList && !(change.added.empty() && change.removed.empty()))
      tasks[key.graph].changes.emplace(key.predicate, std::move(change));
  }
  return tasks;
}

/// Notes what turns a saturated partition into `pairs`, which are sorted.
rt::Change& replace(GraphReader& graph, TermId predicate, rt::Pairs pairs, rt::Changes& changes) {
  rt::Change& change = changes.of(graph.keyOf(predicate, Holds::Saturated));
  change = {std::move(pairs), graph.saturated(predicate).pairs(Side::Subject)};
  rt::cancelOut(change.added, change.removed);
  return change;
}

class Saturator {
 public:
  Saturator(rt::Dataset& data, rt::ThreadPool& pool, const CodeForDerivation& codeFor,
            RunControl& control)
      : data_(data), pool_(pool), codeFor_(codeFor), control_(control), ids_(data.dictionary()) {}

  /// All schemas come first, as the rules for instances read them from the data.
  void run(std::map<TermId, Task> tasks) {
    for (const auto phase : {&Saturator::closeSchema, &Saturator::typeInstances}) {
      rt::Changes changes;
      for (auto& [name, task] : tasks) {
        control_.throwIfCancelled();
        GraphReader graph(data_, ids_, name);
        (this->*phase)(graph, task, changes);
      }
      data_.apply(std::move(changes), pool_);
    }
  }

 private:
  void closeSchema(GraphReader& graph, Task& task, rt::Changes& changes) {
    task.isPlain = graph.isPlain(Holds::Stated);
    if (!task.isPlain) return deriveEverything(graph, changes);
    if (!task.changes.empty() && graph.isPlain(Holds::Saturated)) suspectChanges(graph, task);
    if (task.rederivation && !task.changesSchema && !task.rederivation->hasGivenUp()) return;

    DerivedTriples derived(pool_);
    deriveSchema(graph, derived);
    for (const TermId predicate : ids_.ofSchema()) {
      const rt::Change& change = replace(graph, predicate, derived.take(predicate), changes);
      if (!task.rederivation) continue;
      task.rederivation->suspectUses(graph, predicate, change.added);
      task.rederivation->suspectUses(graph, predicate, change.removed);
    }
    if (task.rederivation && task.rederivation->hasGivenUp()) task.rederivation.reset();
  }

  void typeInstances(GraphReader& graph, Task& task, rt::Changes& changes) {
    if (!task.isPlain) return;
    if (!task.rederivation) return deriveInstances(graph, changes);
    task.rederivation->persist();
    for (const auto& [predicate, change] : task.changes) {
      if (task.changesSchema && !ids_.isOfSchema(predicate))
        task.rederivation->suspectConsequences(graph, predicate, change.added);
    }
    task.rederivation->settle(graph, changes);
  }

  void suspectChanges(GraphReader& graph, Task& task) const {
    const uint64_t triples = triplesIn(graph.all(Holds::Stated));
    task.rederivation.emplace(kSuspectsAlwaysTaken + triples / kTriplesPerSuspect);
    for (const auto& [predicate, change] : task.changes) {
      if (ids_.isOfSchema(predicate)) {
        task.changesSchema = true;
        continue;
      }
      task.rederivation->suspectConsequences(graph, predicate, change.added);
      task.rederivation->suspectConsequences(graph, predicate, change.removed);
    }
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
      if (std::exchange(last, pair.key) != pair.key && !graph.isLiteral(pair.key))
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

void saturate(rt::Dataset& data, rt::ThreadPool& pool, const CodeForDerivation& codeFor,
              RunControl& control) {
  if (data.isSaturated()) return;
  for (const Term& builtIn : ir::rdfs::builtIns().all) data.dictionary().intern(builtIn.text());
  std::map<TermId, Task> tasks = tasksFor(data, pool);
  data.noteUnsaturated();
  Saturator(data, pool, codeFor, control).run(std::move(tasks));
  data.noteSaturated();
}

}  // namespace trivium
