#include "ir/rules/strata.h"

#include <algorithm>

namespace trivium::ir::rules {
namespace {

Digraph dependencies(std::span<const Rule> rules, bool onlyClosed) {
  const HeadIndex heads(rules);
  Digraph graph;
  for (const Rule& rule : rules) {
    std::vector<size_t>& needed = graph.emplace_back();
    for (const auto& [pattern, isNegated] : premisesOf(rule.body)) {
      if (onlyClosed && !isNegated && !rule.runsOnce) continue;
      for (const Conclusion& each : heads.unifyingWith(pattern)) needed.push_back(each.rule);
    }
  }
  return graph;
}

/// A premise of `rule` that unifies with the head of `other`, and a negated one if there is any.
Premise premiseLinking(const Rule& rule, const Rule& other) {
  std::vector<Premise> premises = premisesOf(rule.body);
  std::erase_if(premises, [&](const Premise& premise) {
    return std::ranges::none_of(other.head, [&](const Pattern& head) {
      return unifies(premise.pattern, head, other.freshNodes);
    });
  });
  const auto negated = std::ranges::find_if(premises, &Premise::isNegated);
  return negated == premises.end() ? premises.front() : *negated;
}

Cycle cycleThrough(size_t rule, size_t needed, const Digraph& graph,
                   const std::vector<Rule>& rules) {
  Cycle cycle;
  for (const size_t next : shortestPath(graph, needed, rule)) {
    cycle.push_back({rule, premiseLinking(rules[rule], rules[next])});
    rule = next;
  }
  return cycle;
}

}  // namespace

Digraph dependenciesOf(std::span<const Rule> rules) { return dependencies(rules, false); }

std::variant<RuleSet, Cycle> stratify(std::vector<Rule> rules) {
  const Digraph all = dependenciesOf(rules), closed = dependencies(rules, true);
  std::vector<size_t> strata(rules.size());
  for (const std::vector<size_t>& component : componentsOf(all)) {
    size_t stratum = 0;
    for (const size_t rule : component) {
      for (const size_t needed : all[rule]) stratum = std::max(stratum, strata[needed]);
      for (const size_t needed : closed[rule]) {
        if (std::ranges::binary_search(component, needed))
          return cycleThrough(rule, needed, all, rules);
        stratum = std::max(stratum, strata[needed] + 1);
      }
    }
    for (const size_t rule : component) strata[rule] = stratum;
  }
  return RuleSet{std::move(rules), std::move(strata)};
}

}  // namespace trivium::ir::rules
