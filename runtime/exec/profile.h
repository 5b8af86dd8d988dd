#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace trivium::rt {

/// What happened in one run, by the numbers of its pipelines, resources and operators.
struct Profile {
  struct OfPipeline {
    uint64_t runs = 0;
    double seconds = 0;
    unsigned threads = 0;
  };
  struct OfResource {
    /// Before the first pipeline, as for sorting triples.
    double secondsPreparing = 0;
    double secondsFinishing = 0;
    uint64_t peakBytes = 0;
    /// Of a member of a fixpoint: the rows that its seed and each round added.
    std::vector<uint64_t> gains;
    /// Counts of what it chose to do while running, each with its unit.
    std::map<std::string, uint64_t> events;
  };
  struct OfOperator {
    /// Those that it handed on.
    uint64_t rows = 0;
    /// By sampling. Threads that work at the same time share it.
    double seconds = 0;
    /// Of a search: the rows found after so many steps, in those of its runs that were not in
    /// lanes.
    std::vector<uint64_t> rowsByDepth;
    uint64_t searchesWithDepths = 0;
    /// How many of its runs found a number of rows with so many binary digits.
    std::vector<uint64_t> searchesBySize;
  };

  std::vector<OfPipeline> pipelines;
  std::vector<OfResource> resources;
  std::vector<OfOperator> operators;
};

/// Adds to an element of `series`, which grows to have it.
inline void addAt(std::vector<uint64_t>& series, size_t position, uint64_t amount) {
  if (series.size() <= position) series.resize(position + 1);
  series[position] += amount;
}

}  // namespace trivium::rt
