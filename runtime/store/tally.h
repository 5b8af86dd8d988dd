#pragma once

// Counts what layers do to the stated triples.

#include <map>

#include "runtime/store/partition.h"
#include "trivium/change_counts.h"

namespace trivium::rt {

/// The triples that the layer adds, less those that it removes. It reads none of them.
int64_t growthBy(const Layer& layer);

/// What a series of layers amounts to, where a later one may undo an earlier one.
class Tally {
 public:
  void note(const Layer& layer);
  /// With the list of graphs.
  const std::map<PartitionKey, Change>& net();
  ChangeCounts counts();

 private:
  std::map<PartitionKey, Change> changes_;
};

}  // namespace trivium::rt
