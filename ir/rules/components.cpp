#include "ir/rules/components.h"

#include <algorithm>
#include <limits>

namespace trivium::ir::rules {
namespace {

constexpr size_t kUnseen = std::numeric_limits<size_t>::max();

}  // namespace

// Tarjan's algorithm, with a stack of its own, as a chain of rules may be long.
std::vector<std::vector<size_t>> componentsOf(const Dependencies& graph) {
  struct Visit {
    size_t node, placeInOpen, nextEdge = 0;
  };
  constexpr size_t kClosed = kUnseen - 1;
  std::vector<std::vector<size_t>> components;
  // For a node in `open`, the first place there that it is known to reach.
  std::vector<size_t> lowest(graph.size(), kUnseen);
  std::vector<size_t> open;
  std::vector<Visit> visits;
  const auto enter = [&](size_t node) {
    lowest[node] = open.size();
    visits.push_back({node, open.size()});
    open.push_back(node);
  };
  for (size_t root = 0; root < graph.size(); ++root) {
    if (lowest[root] == kUnseen) enter(root);
    while (!visits.empty()) {
      const auto [node, place, edge] = visits.back();
      if (edge < graph[node].size()) {
        const size_t next = graph[node][edge];
        if (lowest[next] == kUnseen) {
          enter(next);
        } else {
          lowest[node] = std::min(lowest[node], lowest[next]);
          ++visits.back().nextEdge;
        }
        continue;
      }
      visits.pop_back();
      if (lowest[node] < place) continue;
      std::vector<size_t>& members =
          components.emplace_back(open.begin() + static_cast<ptrdiff_t>(place), open.end());
      open.resize(place);
      for (const size_t member : members) lowest[member] = kClosed;
      std::ranges::sort(members);
    }
  }
  return components;
}

std::vector<size_t> shortestWay(const Dependencies& graph, size_t from, size_t to) {
  std::vector<size_t> cameFrom(graph.size(), kUnseen);
  cameFrom[from] = from;
  std::vector<size_t> queue = {from};
  for (size_t at = 0; cameFrom[to] == kUnseen; ++at) {
    const size_t node = queue.at(at);
    for (const size_t next : graph[node]) {
      if (cameFrom[next] != kUnseen) continue;
      cameFrom[next] = node;
      queue.push_back(next);
    }
  }
  std::vector<size_t> way = {to};
  while (way.back() != from) way.push_back(cameFrom[way.back()]);
  std::ranges::reverse(way);
  return way;
}

}  // namespace trivium::ir::rules
