#pragma once

#include <array>
#include <map>
#include <span>

#include "runtime/read/reader.h"
#include "runtime/store/partition.h"

namespace trivium::rt {

/// Triples to remove and to add, by partition, in any order and with any duplicates.
class Changes {
 public:
  using ByPartition = std::map<PartitionKey, Change>;

  Changes() = default;
  Changes(Changes&& other) noexcept : partitions_(std::move(other.partitions_)) {
    other.recent_ = {};
  }

  /// Adding to a graph creates it.
  void add(const Quad& quad) {
    of({quad.graph, quad.predicate}).added.push({quad.subject, quad.object});
  }
  void remove(const Quad& quad) {
    of({quad.graph, quad.predicate}).removed.push({quad.subject, quad.object});
  }
  void createGraph(TermId name) { of(kGraphList).added.push({name, name}); }
  /// Its triples have to be removed as well.
  void dropGraph(TermId name) { of(kGraphList).removed.push({name, name}); }
  Change& of(PartitionKey key) {
    auto*& entry = recent_[(raw(key.predicate) + 31 * raw(key.graph)) % recent_.size()];
    if (entry == nullptr || entry->first != key) entry = &*partitions_.try_emplace(key).first;
    return entry->second;
  }

  /// Spells out the creation of the graphs that gain triples.
  void createFilledGraphs();
  /// Leaves only what makes a difference on top of `layers`, as a layer must.
  void trimTo(const Layers& layers);
  /// What `layers` amount to.
  static Changes netOf(std::span<const std::shared_ptr<const Layer>> layers, ThreadPool& pool);

  uint64_t rows() const;
  ByPartition::iterator begin() { return partitions_.begin(); }
  ByPartition::iterator end() { return partitions_.end(); }

 private:
  ByPartition partitions_;
  /// Spares most triples a search of the map.
  std::array<ByPartition::value_type*, 251> recent_{};
};

/// A piece to be: its pairs are not sorted yet.
struct Draft {
  PartitionKey key;
  bool removes;
  Pairs pairs;

  Index sorted(Side side) const;
};

/// In the order of a layer's pieces.
std::vector<Draft> draftsOf(Changes changes);

/// One side of some neighbouring drafts: a task for one thread.
struct SortTask {
  size_t begin, end;
  Side side;
};

/// Runs tasks that cover each side of each draft once, on all threads if that pays.
void forEachSortTask(const std::vector<Draft>& drafts, ThreadPool& pool,
                     const std::function<void(const SortTask&)>& run);

/// `changes` must be trimmed to the layers that it will lie on.
std::shared_ptr<const Layer> layerInMemory(Changes changes, ThreadPool& pool);

}  // namespace trivium::rt
