#include "support/digraph.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace trivium {

// Tarjan's algorithm, with a stack of its own, as a chain of relations may be long.
std::vector<std::vector<size_t>> componentsFrom(const Digraph& graph,
                                                const std::vector<size_t>& roots) {
  constexpr size_t kUnseen = 0, kDone = ~size_t{0};
  struct Frame {
    size_t node;
    size_t height;  ///< Of `open`, with this node on top.
    size_t nextEdge = 0;
  };
  std::vector<std::vector<size_t>> components;
  std::vector<size_t> lowest(graph.size(), kUnseen), open;
  std::vector<Frame> frames;
  const auto enter = [&](size_t node) {
    open.push_back(node);
    lowest[node] = open.size();
    frames.push_back({node, open.size()});
  };
  for (const size_t root : roots) {
    if (lowest[root] == kUnseen) enter(root);
    while (!frames.empty()) {
      auto& [node, height, nextEdge] = frames.back();
      if (nextEdge < graph[node].size()) {
        const size_t target = graph[node][nextEdge];
        if (lowest[target] == kUnseen) {
          enter(target);
        } else {
          lowest[node] = std::min(lowest[node], lowest[target]);
          ++nextEdge;
        }
        continue;
      }
      if (lowest[node] == height) {
        auto& members = components.emplace_back(open.begin() + height - 1, open.end());
        open.resize(height - 1);
        for (const size_t member : members) lowest[member] = kDone;
        std::ranges::sort(members);
      }
      frames.pop_back();
    }
  }
  return components;
}

std::vector<std::vector<size_t>> componentsOf(const Digraph& graph) {
  std::vector<size_t> all(graph.size());
  std::iota(all.begin(), all.end(), 0);
  return componentsFrom(graph, all);
}

std::vector<size_t> shortestPath(const Digraph& graph, size_t from, size_t to) {
  std::vector<std::optional<size_t>> previous(graph.size());
  std::vector<size_t> queue = {from};
  for (size_t next = 0; queue[next] != to; ++next) {
    for (const size_t target : graph[queue[next]]) {
      if (previous[target]) continue;
      previous[target] = queue[next];
      queue.push_back(target);
    }
  }
  std::vector<size_t> path = {to};
  while (path.back() != from) path.push_back(*previous[path.back()]);
  std::ranges::reverse(path);
  return path;
}

}  // namespace trivium
