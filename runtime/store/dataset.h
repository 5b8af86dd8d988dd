#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "contract/resource.h"
#include "runtime/read/reader.h"
#include "runtime/store/changes.h"
#include "runtime/store/kept_rules.h"
#include "runtime/store/partition_search.h"
#include "runtime/store/relations.h"
#include "runtime/store/triple_index.h"
#include "runtime/terms/dictionary.h"

namespace trivium::rt {

struct Snapshot;

inline Side sideOf(Position end) { return end == Position::Subject ? Side::Subject : Side::Object; }

/// RDF data: a snapshot of a store, if any, and changes in memory on top of it. Any number of
/// threads may read it, though none while it changes. Reading a store can throw StoreDamage.
class Dataset {
 public:
  Dataset() = default;
  explicit Dataset(const Snapshot& snapshot);

  enum class Terms { Shared, Copied };
  /// The same data, to be changed. If they share their terms, none may read this one meanwhile.
  /// Copies are cheap once the dictionary is sealed.
  std::shared_ptr<Dataset> successor(Terms terms) const;

  /// Takes in the terms and prefixes of the files, and gives their triples for `apply`.
  Changes read(const std::vector<DataFile>& files, ThreadPool& pool,
               const ReadObserver& observer = {});
  /// Returns what has made a difference, which is null if nothing has.
  std::shared_ptr<const Layer> apply(Changes changes, ThreadPool& pool);

  /// Equal for two datasets only if they show the same triples.
  uint64_t revision() const { return revision_; }

  /// Never null. Versions share it for as long as it stays the same.
  const std::shared_ptr<const KeptRules>& keptRules() const { return keptRules_; }
  bool keepsSaturation() const { return keptRules_->kind != KeptRules::Kind::None; }
  /// The saturated partitions are yet to be made right for them.
  void keep(KeptRules rules);

  /// The last state in which the saturated partitions were right, for the kept rules or else RDFS.
  struct Saturation {
    Layers layers;
    /// Those that have changed stated triples since.
    Layers since;
  };
  /// Absent if they never were.
  const std::optional<Saturation>& lastSaturation() const { return lastSaturation_; }
  bool isSaturated() const { return lastSaturation_ && lastSaturation_->since.empty(); }
  /// Until `noteSaturated`, the saturated partitions may hold anything.
  void noteUnsaturated() { lastSaturation_.reset(); }
  void noteSaturated() { lastSaturation_ = {layers_}; }

  /// Whether the saturated partitions of a predicate hide the stated ones. If empty, none do.
  using ShowsSaturated = std::function<bool(TermId predicate)>;
  /// The data as it is now, for reading, with any of its graphs as the default graph.
  std::shared_ptr<const Dataset> view(TermId defaultGraph, ShowsSaturated showsSaturated) const;
  /// The same of any state's `layers`, for the rules that are kept. It shows all saturated
  /// partitions or none, and the nodes that rules make on it do not depend on the state.
  std::shared_ptr<Dataset> viewForRules(TermId defaultGraph, Layers layers, Holds shown) const;
  /// See Function::Skolem.
  uint64_t seedOfNodes() const { return isForRules_ ? ~uint64_t{0} : dictionary_->age(); }
  /// The view of all saturated graphs. It is kept until the data changes, with its sorted copies.
  std::shared_ptr<const Dataset> saturatedView() const;

  Dictionary& dictionary() { return *dictionary_; }
  const Dictionary& dictionary() const { return *dictionary_; }
  /// What a program keeps beside the triples. Successors and views have none of it.
  Relations& relations() { return relations_; }
  const Relations& relations() const { return relations_; }
  /// What the files declared; of two for one name, the later.
  const Prefixes& prefixes() const { return prefixes_; }
  /// Those of the snapshot come first.
  const Layers& layers() const { return layers_; }
  std::vector<TermId> graphNames() const;
  bool hasGraph(TermId name) const;

  /// Where the selected triples lie. Nothing if the data lacks one of the selection's terms.
  std::optional<PartitionRange> rangeOf(const TripleSelection& selection) const;
  /// Those that this view shows and that have triples. Returns whether it came to the end.
  bool forEachPartition(PartitionRange range, const PartitionVisitor& visit) const;
  /// The same for a selection, by graph and predicate.
  std::vector<Partition> partitionsOf(const TripleSelection& selection) const;
  /// Whatever this is a view of. It may have no rows.
  Partition partitionAt(PartitionKey key) const;
  /// One partition's own arrays where they serve. Any other order is sorted on first use and kept,
  /// unless the selection names a subject or an object. All of the result may be read unchecked.
  std::shared_ptr<const IndexView> index(const resource::Triples& wanted, ThreadPool& pool) const;
  /// The one partition of the wanted triples, if they are read sparsely and their `index` would
  /// first have to be merged or checked.
  std::optional<Partition> partitionInPlaceOfIndex(const resource::Triples& wanted) const;

 private:
  static uint64_t newRevision();

  Dataset(const Dataset& data, TermId defaultGraph, ShowsSaturated showsSaturated);

  std::shared_ptr<Dictionary> dictionary_ = std::make_shared<Dictionary>();
  Prefixes prefixes_;
  Layers layers_;
  TripleIndex triples_;
  Relations relations_;
  size_t storedLayers_ = 0;

  uint64_t revision_ = newRevision();
  std::shared_ptr<const KeptRules> keptRules_ = std::make_shared<KeptRules>();
  std::optional<Saturation> lastSaturation_;
  bool isForRules_ = false;
  TermId defaultGraph_ = TermId::Unbound;
  ShowsSaturated showsSaturated_;

  mutable std::mutex derivedMutex_;
  mutable std::shared_ptr<const Dataset> saturatedView_;
  mutable std::map<std::pair<TripleSelection, std::vector<Position>>,
                   std::shared_ptr<const IndexView>>
      derived_;
};

}  // namespace trivium::rt
