#pragma once

#include <vector>

#include "runtime/store/dataset.h"

namespace trivium {

/// Of the default graph, and then of the named ones.
inline std::vector<rt::Partition> allPartitions(const rt::Dataset& data) {
  std::vector<rt::Partition> partitions = data.partitionsOf({.inNamedGraphs = false});
  std::ranges::move(data.partitionsOf({.inNamedGraphs = true}), std::back_inserter(partitions));
  return partitions;
}

inline uint64_t triplesIn(const std::vector<rt::Partition>& partitions) {
  uint64_t triples = 0;
  for (const rt::Partition& partition : partitions) triples += partition.rows();
  return triples;
}

}  // namespace trivium
