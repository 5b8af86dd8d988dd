#include "driver/entail/owl/reasoner.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/rules/inference.h"

namespace trivium::owl {
namespace {

using Time = WorkingGraph::Time;

/// Planning takes longer for each rule the more there are, and a later batch is planned on the real
/// sizes of what an earlier one inferred.
constexpr size_t kMostRulesAtOnce = 32;

class Reasoner {
 public:
  Reasoner(const std::vector<Clause>& clauses, WorkingGraph& graph)
      : clauses_(clauses), graph_(graph) {}

  std::vector<Clause> run() && {
    graph_.settleEquality();
    start();
    // What the schema entails about itself comes first, so that one round of copies usually does.
    inferAll();
    for (Time before = 0; before != graph_.now();) {
      before = graph_.now();
      graph_.settleEquality();
      if (namesMergedTerm()) start();
      for (General& general : general_) specialize(general);
      inferAll();
    }
    return std::move(constraints_);
  }

 private:
  struct General {
    Clause clause, guard;
    std::set<std::vector<Term>> instances;
    Time askedAt = 0;
  };
  /// A clause whose predicates are constants.
  struct Plain {
    Clause clause;
    /// If it infers equalities, which need not be listed in full.
    std::optional<ir::Query> spanning;
    Time ranAt = 0;
  };
  using Batch = std::vector<Plain*>;

  void start() {
    general_.clear();
    plain_.clear();
    constraints_.clear();
    named_ = {graph_.representativeOf(sameAs())};
    for (const Clause& written : clauses_) {
      Substitution kept;
      for (const Term& term : constantsOf(written)) {
        kept.emplace(term, graph_.representativeOf(term));
        named_.insert(kept.at(term));
      }
      const Clause clause = substituted(written, kept);
      if (openPredicatesOf(clause).empty()) {
        addPlain(clause);
      } else {
        general_.push_back({clause, guardOf(clause)});
      }
    }
  }

  bool namesMergedTerm() const {
    return std::ranges::any_of(
        named_, [&](const Term& term) { return graph_.representativeOf(term) != term; });
  }

  void addPlain(const Clause& clause) {
    if (!clause.head) return constraints_.push_back(clause);
    const bool equates = (*clause.head)[1] == ir::Operand(graph_.representativeOf(sameAs()));
    plain_.push_back({clause, equates ? spanningTriplesOf(clause) : std::nullopt});
  }

  bool mayHaveNewSolutions(const Clause& clause, Time since) const {
    const auto mayMatch = [&](const Pattern& each) { return graph_.mayMatch(each); };
    const auto hasGrown = [&](const Pattern& each) { return graph_.hasGrown(each, since); };
    return (since == 0 || std::ranges::any_of(clause.body, hasGrown)) &&
           std::ranges::all_of(clause.body, mayMatch);
  }

  void specialize(General& general) {
    if (!mayHaveNewSolutions(general.guard, std::exchange(general.askedAt, graph_.now()))) return;
    const std::vector<ir::Var> open = openPredicatesOf(general.clause);
    std::vector<Term> predicates;
    for (const rt::TermId cell : graph_.rowsOf(distinctValuesOf(general.guard, open))) {
      predicates.push_back(graph_.termOf(cell));
      if (predicates.size() < open.size()) continue;
      named_.insert(predicates.begin(), predicates.end());
      if (general.instances.insert(predicates).second) {
        if (const auto instance = instanceOf(general.clause, predicates)) addPlain(*instance);
      }
      predicates.clear();
    }
  }

  /// Those that may match something new, in the graph or among what the others infer.
  Batch dueAmong(Batch waiting) const {
    Batch due;
    std::multimap<Term, Pattern> heads;
    const auto isInferred = [&](const Pattern& pattern) {
      const auto [first, end] = heads.equal_range(std::get<Term>(pattern[1]));
      return std::any_of(
          first, end, [&](const auto& head) { return ir::rules::unifies(pattern, head.second); });
    };
    const auto joins = [&](Plain* plain) {
      const std::vector<Pattern>& body = plain->clause.body;
      const auto isNew = [&](const Pattern& each) {
        return graph_.hasGrown(each, plain->ranAt) || isInferred(each);
      };
      const auto mayMatch = [&](const Pattern& each) {
        return isInferred(each) || graph_.mayMatch(each);
      };
      if ((plain->ranAt > 0 && std::ranges::none_of(body, isNew)) ||
          !std::ranges::all_of(body, mayMatch))
        return false;
      due.push_back(plain);
      const Pattern& head = *plain->clause.head;
      heads.emplace(std::get<Term>(head[1]), head);
      return true;
    };
    while (std::erase_if(waiting, joins) > 0) continue;
    return due;
  }

  static std::vector<ir::rules::Rule> rulesOf(const Batch& batch) {
    std::vector<ir::rules::Rule> rules;
    for (const Plain* plain : batch)
      rules.push_back({.body = solutionsOf(plain->clause), .head = {*plain->clause.head}});
    return rules;
  }

  /// Each after those that it needs. A recursion is cut only if no batch could hold it.
  static std::vector<Batch> batchesOf(const Batch& all) {
    std::vector<Batch> batches;
    for (const auto& component : componentsOf(dependenciesOf(rulesOf(all)))) {
      if (batches.empty() || batches.back().size() + component.size() > kMostRulesAtOnce)
        batches.emplace_back();
      for (const size_t number : component) {
        if (batches.back().size() == kMostRulesAtOnce) batches.emplace_back();
        batches.back().push_back(all[number]);
      }
    }
    return batches;
  }

  void infer(const Batch& batch) {
    if (batch.empty()) return;
    graph_.addTriplesOf(inferredTriples(std::get<ir::rules::RuleSet>(stratify(rulesOf(batch)))));
    for (Plain* plain : batch) plain->ranAt = graph_.now();
  }

  void inferAll() {
    Batch listing;
    for (Plain& plain : plain_) {
      if (!plain.spanning) listing.push_back(&plain);
    }
    for (Batch due = dueAmong(listing); !due.empty(); due = dueAmong(listing)) {
      for (const Batch& batch : batchesOf(due)) infer(dueAmong(batch));
    }
    for (Plain& plain : plain_) {
      if (plain.spanning &&
          mayHaveNewSolutions(plain.clause, std::exchange(plain.ranAt, graph_.now())))
        graph_.addTriplesOf(*plain.spanning);
    }
  }

  const std::vector<Clause>& clauses_;
  WorkingGraph& graph_;
  std::vector<General> general_;
  std::vector<Plain> plain_;
  std::vector<Clause> constraints_;
  /// The constants of all those. If one stops being a representative, they are made anew.
  std::set<Term> named_;
};

}  // namespace

std::vector<Clause> reason(const std::vector<Clause>& clauses, WorkingGraph& graph) {
  return Reasoner(clauses, graph).run();
}

}  // namespace trivium::owl
