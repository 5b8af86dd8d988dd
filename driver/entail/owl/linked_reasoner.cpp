// Runs one copy of a rule at a time, until none has new triples to read.

#include <algorithm>

#include "driver/entail/owl/inconsistency.h"
#include "driver/entail/owl/linked_rules.h"

namespace trivium::owl {
namespace {

Pattern settled(const std::vector<ir::Operand>& written, const Substitution& terms) {
  Pattern pattern;
  std::ranges::transform(written, pattern.begin(), [&](const ir::Operand& operand) {
    const auto* term = std::get_if<Term>(&operand);
    return term ? ir::Operand(substituted(*term, terms)) : operand;
  });
  return pattern;
}

std::vector<Pattern> settled(const LinkedRule::Patterns& written, const Substitution& terms) {
  std::vector<Pattern> patterns;
  for (const std::vector<ir::Operand>& each : written) patterns.push_back(settled(each, terms));
  return patterns;
}

class LinkedReasoner {
 public:
  LinkedReasoner(const LinkedRules& rules, const RunLinked& run, WorkingGraph& graph)
      : rules_(rules), run_(run), graph_(graph) {}

  std::vector<Diagnostic> run() && {
    for (WorkingGraph::Time before = 0; before != graph_.now();) {
      before = graph_.now();
      graph_.settleEquality();
      noteRepresentatives();
      for (const LinkedRule& rule : rules_.rules) {
        if (!rule.head) continue;
        for (const Substitution& terms : copiesOf(rule)) infer(rule, terms);
      }
    }
    std::vector<Constraint> constraints;
    for (const LinkedRule& rule : rules_.rules) {
      if (rule.head) continue;
      for (const Substitution& terms : copiesOf(rule)) {
        constraints.push_back({rule.name, settled(rule.body, terms), [this, &rule, terms] {
                                 return std::pair(run_(rule.program, terms, *graph_.data()),
                                                  rule.columns);
                               }});
      }
    }
    return inconsistenciesIn(graph_, constraints);
  }

 private:
  void noteRepresentatives() {
    for (const Term& term : rules_.vocabulary) {
      if (const Term kept = graph_.representativeOf(term); kept != term)
        representatives_.insert_or_assign(term, kept);
    }
  }

  bool mayMatch(const std::vector<Pattern>& body) const {
    return std::ranges::all_of(body, [&](const Pattern& each) { return graph_.mayMatch(each); });
  }

  /// The terms for each solution of its guard.
  std::vector<Substitution> copiesOf(const LinkedRule& rule) const {
    if (!rule.guard) return {representatives_};
    const auto& [program, body, parameters] = *rule.guard;
    std::vector<Substitution> copies;
    if (!mayMatch(settled(body, representatives_))) return copies;
    const std::vector<rt::TermId> cells = run_(program, representatives_, *graph_.data());
    for (size_t row = 0; row < cells.size(); row += parameters.size()) {
      Substitution terms = representatives_;
      bool hasLiteral = false;
      for (size_t column = 0; column < parameters.size(); ++column) {
        const Term predicate = graph_.termOf(cells[row + column]);
        hasLiteral |= !predicate.view().isNode();
        terms.emplace(parameters[column], predicate);
      }
      if (!hasLiteral) copies.push_back(std::move(terms));
    }
    return copies;
  }

  void infer(const LinkedRule& rule, const Substitution& terms) {
    const std::vector<Pattern> body = settled(rule.body, terms);
    if (!mayMatch(body) || std::ranges::count(body, settled(*rule.head, terms)) > 0) return;
    const WorkingGraph::Time since = std::exchange(ranAt_[{rule.program, terms}], graph_.now());
    const auto hasGrown = [&](const Pattern& each) { return graph_.hasGrown(each, since); };
    if (since == 0 || std::ranges::any_of(body, hasGrown))
      graph_.addTriples(run_(rule.program, terms, *graph_.data()));
  }

  const LinkedRules& rules_;
  const RunLinked& run_;
  WorkingGraph& graph_;
  /// Of the rules' constants that are not their own.
  Substitution representatives_;
  std::map<std::pair<size_t, Substitution>, WorkingGraph::Time> ranAt_;
};

}  // namespace

LinkedClosure closeByLinkedRules(const LinkedRules& rules, const RunLinked& run,
                                 const rt::Dataset& stated, const Scopes& scopes,
                                 rt::ThreadPool& pool) {
  LinkedClosure closure{stated.successor(rt::Dataset::Terms::Copied)};
  closure.data->noteUnsaturated();
  const auto infer = [&](WorkingGraph& graph) { return LinkedReasoner(rules, run, graph).run(); };
  closure.hasEquals = closeScopes(stated, scopes, {rules.vocabulary, {}, infer}, pool,
                                  *closure.data, closure.inconsistencies);
  return closure;
}

}  // namespace trivium::owl
