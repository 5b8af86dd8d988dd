#pragma once

#include <atomic>
#include <mutex>

#include "runtime/store/dataset.h"

namespace trivium::rt {

/// Fetches triples of several predicates or graphs from where they lie, so that a query which wants
/// few of them, or each only once, need not sort them all. Any number of threads may use it.
class Gatherer {
 public:
  /// A row of resource::Stretches.
  struct Stretch {
    TermId predicate, graph, firstKey, lastKey;
  };

  /// A row of resource::Sizes.
  struct Size {
    TermId predicate, graph;
    uint64_t rows;
  };

  Gatherer(const Dataset& data, resource::Triples wanted);

  size_t width() const { return wanted_.order.size(); }
  /// They cover each selected triple once.
  std::vector<Stretch> stretches() const;
  /// None is zero.
  std::vector<Size> sizes() const;
  /// Subjects and objects.
  Pairs pairsIn(const Stretch& stretch) const;
  /// Adds the rows, in the wanted order of columns, whose first is `key`.
  void addRowsWith(TermId key, GrowingArray<TermId>& rows);

 private:
  void prepareLookups();
  void addSortedRowsWith(TermId key, GrowingArray<TermId>& rows);

  const Dataset& data_;
  resource::Triples wanted_;
  /// Nothing if no triple is wanted.
  std::optional<PartitionRange> range_;

  std::once_flag preparing_;
  /// All in the range, unless the layers find those with a term sooner than each could be asked.
  std::optional<std::vector<Partition>> partitions_;
  /// Look-ups in partitions: those for each key, and as many as would cost what sorting does. Once
  /// the latter are spent, it sorts.
  int64_t lookupsPerKey_ = 0;
  std::atomic<int64_t> lookupsLeft_ = 0;
  std::once_flag sorting_;
  std::shared_ptr<const IndexView> sorted_;
};

}  // namespace trivium::rt
