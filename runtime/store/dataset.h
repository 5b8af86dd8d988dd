#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "runtime/read/reader.h"
#include "runtime/store/index.h"
#include "runtime/terms/dictionary.h"
#include "support/resource.h"

namespace trivium::rt {

/// The triples of one graph that have one predicate, in both directions.
struct Partition {
  TermId graph;  ///< Unbound for the default graph.
  TermId predicate;
  Index bySubject;
  Index byObject;
};

/// RDF data in memory. It does not change, and any number of threads may read it.
class Dataset {
 public:
  /// Reads the files. Throws Error if one of them is unreadable or malformed.
  Dataset(const std::vector<DataFile>& files, ThreadPool& pool);

  const Dictionary& dictionary() const { return dictionary_; }
  /// What the files declared; of two for one name, the later.
  const Prefixes& prefixes() const { return prefixes_; }
  const std::vector<TermId>& graphNames() const { return graphNames_; }

  std::vector<const Partition*> partitionsOf(const TripleSelection& selection) const;
  /// One partition's own arrays where they serve. Any other order is sorted on first use and kept.
  const IndexView& index(const resource::Triples& wanted, ThreadPool& pool) const;

 private:
  class Collector;

  Dictionary dictionary_;
  Prefixes prefixes_;
  std::vector<TermId> graphNames_;
  std::vector<Partition> partitions_;  ///< Sorted by graph and predicate.

  mutable std::mutex derivedMutex_;
  mutable std::map<std::pair<TripleSelection, std::vector<Position>>, Index> derived_;
};

}  // namespace trivium::rt
