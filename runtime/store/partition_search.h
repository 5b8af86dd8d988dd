#pragma once

// Finds partitions in a stack of layers.

#include <functional>

#include "runtime/store/partition.h"

namespace trivium::rt {

using LayerSpan = std::span<const std::shared_ptr<const Layer>>;

/// The end that all wanted triples share.
struct FixedEnd {
  Side side;
  TermId term;
};

/// The partitions with the keys from `first` to `last`. Some may have lost all their rows.
struct PartitionRange {
  PartitionKey first, last;
  /// Only those that have it.
  std::optional<TermId> predicate;
  /// Only those that have a triple with it, or once had.
  std::optional<FixedEnd> end;
  /// A view is to show the stated ones, whatever it shows otherwise.
  bool isStated = false;
  /// They lie in the index of triple terms.
  bool isOfParts = false;
};

/// Says whether to go on. The partition lasts only for the call.
using PartitionVisitor = std::function<bool(const Partition&)>;

/// In the order of their keys, each with all its pieces. Returns whether it came to the end.
bool forEachPartition(LayerSpan layers, const PartitionRange& range, const PartitionVisitor& visit);
std::vector<Partition> partitionsBetween(LayerSpan layers, PartitionKey first, PartitionKey last);

/// At most so many pieces are asked in vain when a range has an end.
uint64_t piecesAskedInVain(LayerSpan layers);

}  // namespace trivium::rt
