#pragma once

#include <cstddef>
#include <vector>

namespace trivium {

/// For each node, those that it has an edge to.
using Digraph = std::vector<std::vector<size_t>>;

/// The strongly connected components that `roots` reach. Each comes after all that it reaches.
std::vector<std::vector<size_t>> componentsFrom(const Digraph& graph,
                                                const std::vector<size_t>& roots);
std::vector<std::vector<size_t>> componentsOf(const Digraph& graph);

/// The nodes of a shortest path, with both ends. There must be one.
std::vector<size_t> shortestPath(const Digraph& graph, size_t from, size_t to);

}  // namespace trivium
