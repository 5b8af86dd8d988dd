#pragma once

// The queries of ir/rules/maintenance.h for a set of rules, each compiled when it is first needed.

#include <deque>

#include "driver/reuse/change_query.h"
#include "ir/rules/maintenance.h"
#include "ir/rules/strata.h"

namespace trivium {

struct Watcher {
  const ir::rules::Rule& rule;
  /// Those of the rule that each solution needs a match of, in the graph with all that is inferred.
  const std::vector<ir::rules::Pattern>& premises;
  ir::rules::Watch watch;
  /// For the matches, and in a condition then for the solutions that they touch.
  ChangeQuery ofMatches, ofSolutions;
};

class Watchers {
 public:
  explicit Watchers(ir::rules::RuleSet set);

  const ir::rules::RuleSet& set() const { return set_; }
  const std::set<Term>& constants() const { return constants_; }
  size_t strata() const { return byStratum_.size(); }
  /// Those whose pattern may have a predicate with this text.
  std::vector<Watcher*> of(size_t stratum, ir::rules::Watch::Role role, std::string_view predicate);

 private:
  /// A variable has the empty text.
  using ByPredicate = std::multimap<std::string, Watcher, std::less<>>;

  void add(const ir::rules::Rule& rule, size_t stratum);

  ir::rules::RuleSet set_;
  std::deque<ir::rules::Rule> parts_;
  std::set<Term> constants_;
  std::deque<std::vector<ir::rules::Pattern>> premises_;
  std::deque<std::map<ir::rules::Watch::Role, ByPredicate>> byStratum_;
};

}  // namespace trivium
