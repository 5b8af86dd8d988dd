#include "plan/cost/sampling.h"

#include <algorithm>
#include <unordered_set>

#include "ir/analysis/conjunction.h"
#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

using End = Links::End;
using Node = Links::Node;

constexpr uint64_t kSampledLinks = 64;
constexpr uint64_t kSampledNodes = 16;
constexpr uint64_t kSampledSearches = 8;
/// A sampled search gives up once it has found so many nodes.
constexpr size_t kLongestSearch = 128;

/// One number from each of `parts` equal ranges below `count`. Its place in the range varies, so
/// that no regular pattern in the data is hit every time.
uint64_t drawn(uint64_t part, uint64_t parts, uint64_t count) {
  constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  const uint64_t first = part * count / parts;
  const uint64_t width = std::max<uint64_t>(1, (part + 1) * count / parts - first);
  return first + ((part + 1) * kGoldenRatio >> 32) % width;
}

}  // namespace

std::optional<Sampler::Hop> Sampler::hopOf(const Plan& plan, const Var& column) {
  const auto* scan = plan.getIf<Scan>();
  const Operand wanted = column;
  if (!scan || (scan->subject == wanted) == (scan->object == wanted)) return std::nullopt;
  std::vector<std::optional<Term>> constants;
  for (const Operand& operand : operandsOf(*scan)) {
    const auto* term = std::get_if<Term>(&operand);
    constants.push_back(term ? std::optional(*term) : std::nullopt);
  }
  const auto [entry, isNew] = links_.try_emplace(std::move(constants));
  if (isNew) entry->second = statistics_.linksOf(*scan);
  if (!entry->second) return std::nullopt;
  return Hop{entry->second.get(), scan->subject == wanted ? End::Subject : End::Object};
}

std::optional<Overlap> Sampler::overlap(const Plan& first, const Plan& second, const Var& column) {
  const std::optional<Hop> one = hopOf(first, column);
  const std::optional<Hop> other = one ? hopOf(second, column) : std::nullopt;
  if (!other) return std::nullopt;
  if (const auto known = overlaps_.find({*one, *other}); known != overlaps_.end())
    return known->second;
  const Overlap found = draw({*one, *other});
  overlaps_[{*other, *one}] = {found.rows, {found.matched[1], found.matched[0]}};
  return overlaps_[{*one, *other}] = found;
}

/// Links are drawn from both sides, so that a hub of either is seen. Each node then counts in
/// inverse proportion to how often the two samples together should hit it.
Overlap Sampler::draw(const std::array<Hop, 2>& hops) {
  const std::array<uint64_t, 2> counts = {hops[0].links->count(), hops[1].links->count()};
  const std::array<uint64_t, 2> draws = {std::min(kSampledLinks, counts[0]),
                                         std::min(kSampledLinks, counts[1])};
  Overlap sum{};
  for (size_t side = 0; side < 2; ++side) {
    for (uint64_t number = 0; number < draws[side]; ++number) {
      const Node node =
          hops[side].links->nodeAt(hops[side].end, drawn(number, draws[side], counts[side]));
      std::array<double, 2> links{};
      double hits = 0;
      for (size_t each = 0; each < 2; ++each) {
        links[each] = hops[each].links->countWith(hops[each].end, node);
        hits += links[each] * draws[each] / counts[each];
      }
      if (links[0] == 0 || links[1] == 0) continue;
      sum.rows += links[0] * links[1] / hits;
      for (size_t each = 0; each < 2; ++each)
        sum.matched[each] += links[each] / hits / counts[each];
    }
  }
  // That the samples found no partner does not show that there is none.
  sum.rows = std::max(sum.rows, 0.5 * std::min(counts[0], counts[1]) / kSampledLinks);
  for (double& share : sum.matched) share = std::min(share, 1.0);
  return sum;
}

std::optional<double> Sampler::spread(const Plan& scan, const Var& column) {
  const std::optional<Hop> hop = hopOf(scan, column);
  if (!hop) return std::nullopt;
  std::array<Node, kSampledNodes> nodes{};
  for (uint64_t number = 0; number < nodes.size(); ++number)
    nodes[number] = hop->links->nodeAt(hop->end, drawn(number, nodes.size(), hop->links->count()));
  return std::ranges::max(nodes) - std::ranges::min(nodes) + 1;
}

std::optional<Sampler::Route> Sampler::routeOf(const Plan& plan, Var from, const Var& to) {
  Conjunction parts = conjunctionIn(plan);
  if (!parts.conditions.empty()) return std::nullopt;
  std::vector<Plan>& left = parts.inputs;
  Route route;
  while (!left.empty()) {
    const auto next =
        std::ranges::find_if(left, [&](const Plan& each) { return each.schema().has(from); });
    const std::optional<Hop> hop = next == left.end() ? std::nullopt : hopOf(*next, from);
    if (!hop) return std::nullopt;
    const Scan& scan = *next->getIf<Scan>();
    const Var* far = std::get_if<Var>(hop->end == End::Subject ? &scan.object : &scan.subject);
    if (!far) return std::nullopt;
    from = *far;
    route.push_back(*hop);
    left.erase(next);
  }
  return from == to ? std::optional(route) : std::nullopt;
}

std::optional<Reach> Sampler::reach(const std::vector<Plan>& edges, const Var& from,
                                    const Var& to) {
  std::vector<Route> routes;
  for (const Plan& edge : edges) {
    std::optional<Route> route = routeOf(edge, from, to);
    if (!route) return std::nullopt;
    routes.push_back(std::move(*route));
  }
  if (routes.empty()) return std::nullopt;
  const auto [entry, isNew] = reaches_.try_emplace(routes);
  if (isNew) entry->second = search(routes);
  return entry->second;
}

Reach Sampler::search(const std::vector<Route>& routes) {
  const auto endsOf = [](const Route& route, Node start) {
    std::vector<Node> nodes = {start};
    for (const auto& [links, end] : route) {
      std::vector<Node> next;
      for (size_t i = 0; i < nodes.size() && next.size() < kLongestSearch; ++i)
        std::ranges::copy(links->follow(end, nodes[i], kLongestSearch), std::back_inserter(next));
      nodes = std::move(next);
    }
    return nodes;
  };
  Reach mean{};
  for (uint64_t number = 0; number < kSampledSearches; ++number) {
    const auto& [links, end] = routes[number % routes.size()].front();
    std::vector<Node> queue = {links->nodeAt(end, drawn(number, kSampledSearches, links->count()))};
    std::unordered_set<Node> seen;
    for (size_t head = 0; head < queue.size() && seen.size() < kLongestSearch; ++head) {
      for (const Route& route : routes) {
        for (const Node node : endsOf(route, queue[head])) {
          if (seen.insert(node).second) queue.push_back(node);
        }
      }
    }
    mean.nodes += static_cast<double>(seen.size()) / kSampledSearches;
    if (seen.size() >= kLongestSearch) mean.open += 1.0 / kSampledSearches;
  }
  return mean;
}

}  // namespace trivium::plan
