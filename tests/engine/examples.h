#pragma once

// Random plans with their data, and the rows that the reference gives for them.
// TRIVIUM_SEEDS=FIRST-LAST runs other seeds than the usual ones.

#include <functional>
#include <string>
#include <vector>

#include "tests/engine/random_plans.h"

namespace trivium::test {

/// The rows of TSV, sorted.
using Lines = std::vector<std::string>;

struct Example {
  uint32_t seed;
  Data data;
  ir::Query query;
  Lines expected;
};

/// By the reference.
Lines linesOf(const ir::Query& query, const Data& data);
/// Without its header.
Lines linesOfTsv(const std::string& text);
/// As N-Quads.
std::string textOf(const Data& data);

/// Most random plans have no rows, so only some of those are kept.
void forEachExample(uint32_t usualCount, const std::function<void(const Example&)>& test,
                    decltype(&randomQuery) makeQuery = randomQuery,
                    decltype(&randomData) makeData = randomData);

}  // namespace trivium::test
