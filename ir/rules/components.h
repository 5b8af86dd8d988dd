#pragma once

#include <cstddef>
#include <vector>

namespace trivium::ir::rules {

/// For each node, those that it depends on.
using Dependencies = std::vector<std::vector<size_t>>;

/// The strongly connected components, each after all that it depends on.
std::vector<std::vector<size_t>> componentsOf(const Dependencies& graph);

/// The nodes of a shortest way, with both ends. There must be one.
std::vector<size_t> shortestWay(const Dependencies& graph, size_t from, size_t to);

}  // namespace trivium::ir::rules
