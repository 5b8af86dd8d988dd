#include "ir/rules/strata.h"

#include <algorithm>

#include "ir/rules/components.h"

namespace trivium::ir::rules {
namespace {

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

Cycle cycleThrough(size_t rule, size_t needed, const Dependencies& graph,
                   const std::vector<Rule>& rules) {
  Cycle cycle;
  for (const size_t next : shortestWay(graph, needed, rule)) {
    cycle.push_back({rule, premiseLinking(rules[rule], rules[next])});
    rule = next;
  }
  return cycle;
}

}  // namespace

std::variant<RuleSet, Cycle> stratify(std::vector<Rule> rules) {
  const HeadIndex heads(rules);
  Dependencies all(rules.size()), closed(rules.size());
  for (size_t rule = 0; rule < rules.size(); ++rule) {
    for (const auto& [pattern, isNegated] : premisesOf(rules[rule].body)) {
      for (const Conclusion& each : heads.unifyingWith(pattern)) {
        all[rule].push_back(each.rule);
        if (isNegated || rules[rule].runsOnce) closed[rule].push_back(each.rule);
      }
    }
  }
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
